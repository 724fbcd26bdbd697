import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printed, program } from './support.js';

const HELPER = `export function sign(x) {
  if (x < 0) {
    return 'negative';
  }
  if (x === 0) {
    return 'zero';
  }
  return 'positive';
}
export function unused() {
  return 'unused';
}
export const names = new WeakMap();
`;

/** Which of the helper's returns have run, going by every count that V8 wrote. */
async function covered(main: string) {
  const options = { files: { 'helper.mjs': HELPER }, env: { NODE_V8_COVERAGE: 'coverage' } };
  const { cwd } = await program(
    `import { sign, names } from './helper.mjs';\n${main}\nprint();`,
    options,
  );
  const scripts = readdirSync(join(cwd, 'coverage'))
    .flatMap((name) => JSON.parse(readFileSync(join(cwd, 'coverage', name), 'utf8')).result)
    .filter(({ url }) => url.endsWith('helper.mjs'));
  const countAt = (offset, { functions }) =>
    functions
      .flatMap(({ ranges }) => ranges)
      .findLast((range) => range.startOffset <= offset && offset < range.endOffset)?.count ?? 0;
  return ['negative', 'zero', 'positive', 'unused'].filter((word) =>
    scripts.some((script) => countAt(HELPER.indexOf(`'${word}'`), script) > 0),
  );
}

test('a capture leaves block coverage as it is', async () => {
  const main = `sign(1);
    await attempt(() => p.par([1]).map((x) => [sign(x), names.has(p)]).collect());`;
  expect(await covered(main)).toEqual(['positive']);
});

test.each([
  ['exit', 'p.defaultPool()', ''],
  ['shutdown', 'p.createPool()', 'await pool.shutdown();'],
])('what ran on a worker counts as covered, at %s', async (_, pool, end) => {
  const main = `const pool = ${pool};
    sign(1);
    await p.par([0, 0]).withPool(pool).offload().map((x) => sign(x)).collect();
    ${end}`;
  expect(await covered(main)).toEqual(['zero', 'positive']);
});

test('objects keep their ids from one heap snapshot to the next', async () => {
  const main = `import { getHeapSnapshot } from 'node:v8';
    import { json } from 'node:stream/consumers';
    async function idOfMarker() {
      const { snapshot, nodes, strings } = await json(getHeapSnapshot());
      const { node_fields: fields, node_types: [types] } = snapshot.meta;
      for (let at = 0; ; at += fields.length)
        if (types[nodes[at]] === 'object' && strings[nodes[at + 1]] === 'Marker') return nodes[at + 2];
    }
    globalThis.marker = new (class Marker {})();
    const before = await idOfMarker();
    const step = 2;
    await p.range(2).offload().map((x) => x * step).collect();
    await new Promise((resolve) => setTimeout(resolve, 500));
    print(before, await idOfMarker());`;
  const [before, after] = await printed(main);
  expect(after).toBe(before);
});

test('a capture evaluates no module before its turn', async () => {
  const files = {
    'table.mjs': 'export const table = new WeakMap([[Object, 1]]);',
    'early.mjs': `import { par } from 'pariter';
      import { table } from './table.mjs';
      globalThis.order = [];
      const hidden = new WeakMap([[Object, 1]]);
      export const runs = [table, hidden].map((map) => par([1]).offload().map(() => map.has(Object)).first().catch(() => false));
      order.push('early');`,
    'late.mjs': "order.push('late');",
    'unlinked.mjs': "import './effect.mjs'; import { missing } from './table.mjs';",
    'effect.mjs': "order.push('effect');",
  };
  const main = `import { runs } from './early.mjs';
    import './late.mjs';
    await Promise.all(runs);
    await import('./unlinked.mjs').catch(() => {});
    const hidden = new WeakMap([[Object, 1]]);
    await attempt(() => p.par([1]).offload().map(() => hidden.has(Object)).first());
    print(...order);`;
  expect(await printed(main, { files })).toEqual(['early', 'late']);
});

test('a flood of output is held back, so that its task can be cancelled', async () => {
  const main = `const pool = p.createPool({ threads: 1 });
    const started = p.sharedArray(Int32Array, 2);
    const write = process.stdout.write;
    let [written, mostAhead] = [0, 0];
    process.stdout.write = () => { burn(0.05); mostAhead = Math.max(mostAhead, started[0] - ++written); };
    const task = pool.spawnCompute(() => { for (;;) { Atomics.add(started, 0, 1); console.log(Date.now()); } });
    while (written < 5000) await new Promise((resolve) => setTimeout(resolve, 10));
    task.cancel();
    const outcomes = [await attempt(() => task), await pool.spawnCompute(() => 1)];
    process.stdout.write = write;
    print(mostAhead < 2000, ...outcomes);`;
  expect(await printed(main)).toEqual([true, 'AbortError', 1]);
});

test.each([
  ['a rejection', "void Promise.reject(new Error('left behind'))"],
  ['a timer that throws', "void setTimeout(() => { throw new Error('left behind'); }, 20)"],
])('the application hears of %s that a task left behind', async (_, stray) => {
  const main = `const heard = new Promise((resolve) => process.on('warning', resolve));
    const waiting = setInterval(() => {}, 1000);
    const pool = p.createPool({ threads: 1 });
    await pool.spawnCompute(() => ${stray});
    const { code, cause } = await heard;
    clearInterval(waiting);
    print(code, cause.message);`;
  const { printed, stderr } = await program(main);
  expect(printed).toEqual(['PARITER_UNCAUGHT', 'left behind']);
  expect(stderr).toContain('Error: left behind');
});

(process.platform === 'linux' ? test : test.skip)('pinThreads pins only the worker', async () => {
  // An ES module's loader would have started libuv's threads already.
  const script = `const { createPool } = require('pariter');
    const fs = require('node:fs');
    const cpusOf = (task) => /Cpus_allowed_list:(.*)/.exec(fs.readFileSync(\`/proc/self/task/\${task}/status\`, 'utf8'))[1];
    createPool({ threads: 1, pinThreads: true })
      .spawnCompute(() => process.getBuiltinModule('node:fs/promises').access('.'))
      .then(() => console.log(fs.readdirSync('/proc/self/task').filter((task) => cpusOf(task) !== cpusOf(process.pid)).length));`;
  const main = `import { execFileSync } from 'node:child_process';
    print(Number(execFileSync(process.execPath, ['pin.cjs'])));`;
  const [pinned] = await printed(main, { files: { 'pin.cjs': script } });
  expect(pinned).toBeLessThanOrEqual(1);
});
