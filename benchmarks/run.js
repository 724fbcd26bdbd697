import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, type } from 'node:os';
import { parseArgs } from 'node:util';
import { combine, runRow } from './harness.js';
import { formatRow } from './report/text.js';

const usage = `Usage: pnpm bench [suite, row or suite/row ...] [options]

  --quick         only the baseline and pariter
  --sides a,b     only the baseline and these sides
  --rounds n      this many samples of each side
  --json file     save the results there, keeping the file's other rows
  --list          name the suites and rows
  --in-process    run the rows in this process, as a profiler needs
  --variants json with it, for an early row: each side's variant, by name`;

const { values: flags, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    quick: { type: 'boolean' },
    sides: { type: 'string' },
    rounds: { type: 'string' },
    json: { type: 'string' },
    variants: { type: 'string' },
    list: { type: 'boolean' },
    'in-process': { type: 'boolean' },
    help: { type: 'boolean' },
  },
});
const options = {
  sides: flags.sides?.split(',') ?? (flags.quick ? ['pariter'] : undefined),
  rounds: flags.rounds && Number(flags.rounds),
  variants: flags.variants && JSON.parse(flags.variants),
};
/** How many fresh processes an early row is timed in. */
const PROCESSES = 3;
/** Most users run a pipeline once, inside a real tool. */
const FIRST_SUITES = ['ports', 'scripts'];
const rankOf = (suite) =>
  FIRST_SUITES.includes(suite) ? FIRST_SUITES.indexOf(suite) : FIRST_SUITES.length;

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

async function findRows() {
  const folder = new URL('suites/', import.meta.url);
  const all = readdirSync(folder)
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -'.js'.length))
    .sort((a, b) => rankOf(a) - rankOf(b));
  // Loading another suite could disturb the one asked for.
  const named = wanted.map((name) => name.split('/')[0]);
  const suites = named.length && named.every((name) => all.includes(name)) ? new Set(named) : all;
  const rows = [];
  for (const suite of suites) {
    try {
      const { default: loaded } = await import(new URL(`${suite}.js`, folder));
      rows.push(...loaded.rows.map((row) => ({ ...row, suite, suiteTitle: loaded.title })));
    } catch (error) {
      fail(`The suite ${suite} does not load: ${error.message}`);
    }
  }
  const isCalled = (row, name) => [row.suite, row.name, `${row.suite}/${row.name}`].includes(name);
  for (const name of wanted) {
    if (!rows.some((row) => isCalled(row, name))) fail(`Nothing is called ${name}; see --list.`);
  }
  return rows.filter((row) => !wanted.length || wanted.some((name) => isCalled(row, name)));
}

/** A fresh process keeps one row's heap and compiled code from affecting the next. */
async function runInProcess(row, variants) {
  const args = [`${row.suite}/${row.name}`, '--in-process'];
  if (options.sides) args.push('--sides', options.sides.join());
  if (options.rounds) args.push('--rounds', flags.rounds);
  if (variants) args.push('--variants', JSON.stringify(variants));
  const child = fork(import.meta.filename, args);
  let measured;
  child.on('message', (message) => (measured = message));
  await once(child, 'close');
  return measured;
}

async function runApart(row) {
  const first = await runInProcess(row);
  if (!row.early || !first) return first;
  const variants = Object.fromEntries(
    first.comparisons.flatMap(({ sides }) => sides.map(({ name, variant }) => [name, variant])),
  );
  const runs = [];
  while (runs.length < PROCESSES) runs.push(await runInProcess(row, variants));
  return runs.every(Boolean) ? combine(runs) : undefined;
}

function save(result) {
  const { rows } = existsSync(flags.json) ? JSON.parse(readFileSync(flags.json)) : { rows: [] };
  const at = rows.findIndex(({ suite, name }) => suite === result.suite && name === result.name);
  rows[at < 0 ? rows.length : at] = result;
  const machine = {
    cpu: cpus()[0]?.model,
    cores: availableParallelism(),
    system: type(),
    node: process.version,
  };
  writeFileSync(flags.json, JSON.stringify({ machine, rows }));
}

if (flags.help) console.log(usage);
for (const row of flags.help ? [] : await findRows()) {
  const { suite, suiteTitle, name, title, table } = row;
  if (process.send) {
    process.send(await runRow(row, options));
    continue;
  }
  console.log(`${suite}/${name}: ${title}`);
  if (flags.list) continue;
  const measured = await (flags['in-process'] ? runRow(row, options) : runApart(row));
  if (!measured) {
    fail(`${suite}/${name} failed.\n`);
    continue;
  }
  console.log(formatRow(measured));
  if (flags.json) save({ suite, suiteTitle, name, title, table, ...measured });
}
