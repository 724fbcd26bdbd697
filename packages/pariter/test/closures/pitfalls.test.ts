import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { par } from 'pariter';
import { eachMode } from '../support/threads.js';
import { createProject, node } from './project.js';

test.each(eachMode)('a local that hides a global is not taken for it: %s', async (_name, mode) => {
  const [name, setTimeout] = ['local', (x: number) => -x];
  const results = await mode(par([1, 2, 3, 4]))
    .map((x) => name + setTimeout(x))
    .collect();
  expect(results).toEqual(['local-1', 'local-2', 'local-3', 'local-4']);
});

test.each(eachMode)("Jest's realm does not confuse built-in types: %s", async (_name, mode) => {
  const captured = { list: [1], map: new Map(), date: new Date(0) };
  const results = await mode(par([1, 2, 3, 4]))
    .map(() => [captured.list instanceof Array, captured.map instanceof Map, captured.date])
    .collect();
  for (const [isArray, isMap, date] of results) {
    expect([isArray, isMap, date instanceof Date]).toEqual([true, true, true]);
  }
});

test('a bundle keeps its workers when pariter is no longer installed', async () => {
  const project = createProject('modules');
  const outfile = join(project, 'bundle.cjs');
  const contents = `import { par } from 'pariter';
    const factor = process.argv.length;
    par([1, 2]).offload().map((x) => x * factor).sum().then((sum) => console.log(String(sum)));`;
  buildSync({ stdin: { contents, resolveDir: project }, outfile, bundle: true, platform: 'node' });
  rmSync(join(project, 'node_modules'), { recursive: true });
  expect(await node(project, [outfile])).toBe('6\n');
});
