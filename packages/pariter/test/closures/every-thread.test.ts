import { compare, expectParallel, expectStay, runProgram } from './programs.js';

const head = `import { createPool, everyThread, sharedArray } from 'pariter';`;
const greet = compare('greeter.greet(x)');
const isMain = `process.getBuiltinModule('node:worker_threads').isMainThread`;
const printedBy = async (program) => (await runProgram(head + program, 'offload')).printed;

test('it carries set-up that cannot be found, once and in call order', () =>
  expectParallel(`${head}
    for (const end of ['a', 'b']) {
      await new Promise((resolve) => setImmediate(() => resolve(everyThread(() => greeter.use((text) => text + end)))));
      ${greet}
    }`));

test('it may do what a replay must not, and set members of a package', () =>
  expectParallel(`${head} import fs from 'node:fs';
    await everyThread(() => { fs.appendFileSync('log', 'x'); greeter.settings.word = 'Hey'; greeter.suffix = '.'; });
    ${greet}`));

test('it sets up an instance of the application', () =>
  expectParallel(`${head}
    const instance = new greeter.Greeter('Yo');
    await everyThread(() => { instance.pipe((text) => text + '!'); });
    ${compare('instance.greet(x)')}`));

test('a global that it makes is each thread’s own, if it cannot be copied', () =>
  expectParallel(`${head}
    await everyThread(() => { globalThis.known = new WeakSet([Math]); });
    ${compare('x + globalThis.known.has(Math)')}`));

test('a module that calls it and that workers import sets up once', () =>
  expectParallel({
    'instance.js': `import greeter from 'greeter'; import { everyThread } from 'pariter';
      await everyThread(() => greeter.use((text) => text + '!'));
      export const known = new WeakSet([Math]);`,
    'main.js': `import { known } from './instance.js'; ${compare('greeter.greet(x) + known.has(Math)')}`,
  }));

test('it runs now, on present workers before it resolves, and on those of later pools', async () => {
  const printed = await printedBy(`
    const calls = sharedArray(Int32Array, 1);
    const present = createPool({ threads: 2 });
    await present.broadcast(() => 0);
    const done = everyThread(() => Atomics.add(calls, 0, 1));
    console.log(calls[0] >= 1);
    await done;
    console.log(calls[0]);
    await createPool({ threads: 3 }).broadcast(() => 0);
    await present.broadcast(() => 0);
    console.log(calls[0]);`);
  expect(printed).toEqual(['true', '3', '6']);
});

test('async set-up ends before the next one starts, and before any task', async () => {
  const printed = await printedBy(`
    everyThread(async () => { await new Promise((resolve) => setTimeout(resolve, 30)); greeter.use((text) => text + 1); });
    await everyThread(() => greeter.use((text) => text + 2));
    console.log(greeter.greet('a'), await createPool().spawnCompute(() => greeter.greet('a')));`);
  expect(printed).toEqual(['Hello a12 Hello a12']);
});

test('what throws on the caller rejects, and reaches no worker', async () => {
  const printed = await printedBy(`
    await everyThread(() => { throw new RangeError('no'); }).catch((error) => console.log(error.name));
    await everyThread(7).catch((error) => console.log(error.message));
    console.log(await createPool().spawnCompute(() => 1));`);
  expect(printed).toEqual(['RangeError', expect.stringContaining('everyThread(fn)'), '1']);
});

test('what throws on an idle worker rejects with that error', async () => {
  const printed = await printedBy(`
    await createPool({ threads: 1 }).broadcast(() => 0);
    await everyThread(() => { if (!${isMain}) throw new RangeError('no'); }).catch((error) => console.log(error.name));`);
  expect(printed).toEqual(['RangeError']);
});

test('a worker on which it has failed runs no item', () =>
  expectStay(
    `${head} await everyThread(() => { if (!${isMain}) throw new Error('not here'); greeter.suffix = '.'; }); ${greet}`,
    /everyThread\(\) failed on a worker: not here/,
  ));
