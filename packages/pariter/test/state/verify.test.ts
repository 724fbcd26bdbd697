// With PARITER_VERIFY, a test's few items show what only a large input would.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, node } from '../closures/project.js';

const project = createProject();
mkdirSync(join(project, 'node_modules/library'));
writeFileSync(
  join(project, 'node_modules/library/index.js'),
  `let unit = 'm';
   exports.setUnit = (to) => { const old = unit; unit = to; return old; };
   exports.show = (x) => x + unit;
   let last = 0;
   exports.id = (x) => x + ++last;`,
);
let count = 0;

/** Runs `terminal`, on line 4 of a program, on a pipeline `source` of three items. */
async function verify(terminal: string, declarations = '', value = '1') {
  const name = `program-${count++}.mjs`;
  writeFileSync(
    join(project, name),
    `import { par, range, sharedArray } from 'pariter'; import library from 'library'; import fs from 'node:fs';
    const outcome = {}; ${declarations.replaceAll('\n', ' ')}
    const source = par([1, 2, 3]).onReport(({ threads }) => (outcome.onWorkers = threads.reduce((sum, { isCaller, items }) => sum + (isCaller ? 0 : items), 0)));
    try { outcome.result = await ${terminal}; } catch (error) { outcome.error = error.name + ': ' + error.message; }
    console.log(JSON.stringify(outcome));`,
  );
  return JSON.parse(await node(project, [name], { PARITER_VERIFY: value }));
}

test.each([
  ['a pure callback', 'source.map((x) => x * 2).collect()', [2, 4, 6]],
  ['a package', 'source.map((x) => library.show(x)).collect()', ['1m', '2m', '3m']],
  ['async steps', 'source.mapAsync(async (x) => x + 1).sum()', 9],
  ['a search', 'source.find((x) => x > 2)', 3],
  ['the state of using', 'source.using(() => 10).map((x, by) => x * by).sum()', 60],
  ['shared memory', 'source.map((x) => Atomics.add(shared, x, x)).sum()', 0],
  ['a memo', 'source.map((x) => square(x)).sum()', 14],
  ['several segments', 'source.filter((x) => x > 1).enumerate().map(([i, x]) => i * x).sum()', 3],
])('a worker runs all of three items: %s', async (_name, terminal, result) => {
  const declarations = `const shared = sharedArray(Int32Array, 4); const memo = new Map();
    function square(x) { if (!memo.has(x)) memo.set(x, x * x); return memo.get(x); }`;
  expect(await verify(terminal, declarations)).toEqual({ result, onWorkers: 3 });
});

test('a long run is verified to its end', async () => {
  const terminal = `range(5000).map((x) => (x < 4999 ? x : process.getBuiltinModule('node:worker_threads').threadId)).sum()`;
  expect((await verify(terminal)).error).toMatch(/another result on a worker/);
});

test('no effect is repeated', async () => {
  const terminal = `source.forEach((x) => fs.appendFileSync('log', String(x))).then(() => fs.readFileSync('log', 'utf8'))`;
  expect(await verify(terminal)).toMatchObject({ result: '123' });
});

test.each([
  ['a counter in a package', 'source.map((x) => library.id(x)).collect()', '', /`last`/],
  [
    'set-up that is not found',
    'source.map((x) => library.show(x)).collect()',
    `function start() { const old = library.setUnit('km'); return old; } const before = start();`,
    /another result on a worker/,
  ],
  [
    'a fallback',
    'source.map((x) => note(x)).sequentialFallback().collect()',
    'const seen = []; function note(x) { seen.push(x); return x; }',
    /`seen`/,
  ],
  [
    'a late result that cannot cross',
    'source.map((x) => (x < 3 ? x : new WeakMap())).collect()',
    '',
    /WeakMap/,
  ],
])('%s fails the run, and names its call site', async (_name, terminal, declarations, cause) => {
  const { error } = await verify(terminal, declarations);
  expect(error).toMatch(/^CaptureError: PARITER_VERIFY: [^]*program-\d+\.mjs:4:/);
  expect(error).toMatch(cause);
});

test('numThreads(1) stays on the calling thread', async () => {
  const terminal = 'source.numThreads(1).map((x) => library.id(x)).collect()';
  expect(await verify(terminal)).toEqual({ result: [2, 4, 6], onWorkers: 0 });
});

test('0 turns it off', async () => {
  const terminal = 'source.map((x) => library.id(x)).collect()';
  expect(await verify(terminal, '', '0')).toEqual({ result: [2, 4, 6], onWorkers: 0 });
});
