// A package may bring its own copy of pariter, and hand the program what that made.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, node } from './project.js';

const project = createProject();
const kit = join(project, 'node_modules/kit');
cpSync(join(project, 'node_modules/pariter'), join(kit, 'node_modules/pariter'), {
  recursive: true,
});
writeFileSync(
  join(kit, 'index.js'),
  `const { onCaller, perThread } = require('pariter');
   const { isMainThread } = require('node:worker_threads');
   exports.onCaller = onCaller;
   exports.perThread = perThread;
   exports.whereAmI = onCaller(() => isMainThread);`,
);

async function run(name: string, program: string): Promise<unknown> {
  const head = `import { par } from 'pariter'; import kit from 'kit';
    const items = par([1, 2, 3]).offload();`;
  writeFileSync(join(project, name), head + program);
  return JSON.parse(await node(project, [name]));
}

test('its onCaller functions run on the caller', async () => {
  const program = `
    const seen = [];
    const note = kit.onCaller((x) => seen.push(x));
    const places = await items.mapAsync(async (x) => (await note(x), kit.whereAmI())).collect();
    console.log(JSON.stringify([seen.sort(), places]));`;
  expect(await run('on-caller.mjs', program)).toEqual([
    [1, 2, 3],
    [true, true, true],
  ]);
});

test('its perThread values are made on each thread', async () => {
  const program = `
    const place = kit.perThread(() => process.getBuiltinModule('node:worker_threads').isMainThread);
    console.log(JSON.stringify([place.get(), await items.map(() => place.get()).collect()]));`;
  expect(await run('per-thread.mjs', program)).toEqual([true, [false, false, false]]);
});
