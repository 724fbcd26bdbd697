/**
 * Turns the file of `pnpm bench --json` into docs/performance.svg, and into the tables of
 * docs/performance.md. There, `<!-- bench:name -->` and `<!-- /bench -->` enclose the table of the
 * suite of that name, or of the rows with that `table`, or for `machine` the hardware. Tables that the page has no place for are
 * printed. Targets are only in the benchmark's own output.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { drawChart } from './report/chart.js';
import { describeMachine, suiteTable } from './report/markdown.js';

const [file, docs = join(import.meta.dirname, '../docs')] = process.argv.slice(2);
if (!file) {
  console.error('Usage: pnpm bench:report <file saved by pnpm bench --json> [docs folder]');
  process.exit(2);
}

const { machine, rows } = JSON.parse(readFileSync(file));
const rowsOf = (name) => rows.filter(({ suite, table = suite }) => table === name);
const parts = new Map([['machine', describeMachine(machine)]]);
for (const { suite, table = suite } of rows) parts.set(table, suiteTable(rowsOf(table)));

if (parts.has('comparison')) {
  const chart = drawChart(rowsOf('comparison'), parts.get('machine'));
  writeFileSync(join(docs, 'performance.svg'), chart);
}

const path = join(docs, 'performance.md');
let page = existsSync(path) ? readFileSync(path, 'utf8') : '';
for (const [name, content] of parts) {
  const place = new RegExp(`<!-- bench:${name} -->.*?<!-- /bench -->`, 's');
  const block = `<!-- bench:${name} -->\n\n${content}\n\n<!-- /bench -->`;
  if (place.test(page)) page = page.replace(place, () => block);
  else console.log(`${block}\n`);
}
if (page)
  writeFileSync(path, await format(page, { ...(await resolveConfig(path)), filepath: path }));
