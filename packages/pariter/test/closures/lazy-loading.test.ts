// A callback may load modules as it runs, also where its packages have set-up.
import { compare, expectParallel, runProgram } from './programs.js';

const files = {
  'lazy.cjs': `exports.mark = 'beside main';`,
  'lib/lazy.cjs': `exports.mark = 'in lib';`,
  'lib/loader.cjs': `exports.load = require; exports.lazy = () => require('./lazy.cjs');`,
};
const run = (head: string, expression: string) =>
  `greeter.configure({ word: 'Hey' }); ${head}
   (async () => { ${compare(`greeter.greet(x) + ${expression}`)} })();`;

test.each([
  ['require in a callback', '', `require('./lazy.cjs').mark`],
  ['require in a helper', `const { lazy } = require('./lib/loader.cjs');`, 'lazy().mark'],
  ['require.resolve', '', `require.resolve('./lazy.cjs')`],
  [
    "another module's require",
    `const { load } = require('./lib/loader.cjs');`,
    `load('./lazy.cjs').mark`,
  ],
  [
    'require as a member',
    `const lib = require('./lib/loader.cjs');`,
    `lib.load('./lazy.cjs').mark`,
  ],
])('%s', (_, head, expression) => expectParallel({ ...files, 'main.cjs': run(head, expression) }));

const creates = `import { createRequire } from 'node:module';`;

test.each([
  [
    'createRequire',
    `${creates} const require = createRequire(import.meta.url);`,
    `require('./lazy.cjs').mark`,
  ],
  [
    'createRequire for another folder',
    `${creates} const require = createRequire(new URL('lib/', import.meta.url));`,
    `require('./lazy.cjs').mark`,
  ],
  ['createRequire in a callback', creates, `createRequire(import.meta.url)('./lazy.cjs').mark`],
  ['import.meta.resolve', '', `import.meta.resolve('./lazy.cjs')`],
])('%s', (_, head, expression) => expectParallel({ ...files, 'main.js': run(head, expression) }));

test('import() in a helper', async () => {
  const main = `
    greeter.configure({ word: 'Hey' });
    const lazy = () => import('./lazy.cjs');
    await check(
      (source) => source.mapAsync(async (x) => greeter.greet(x) + (await lazy()).mark).collect(),
      (x) => greeter.greet(x) + 'beside main',
    );`;
  const { runs } = await runProgram({ ...files, 'main.js': main }, 'offload');
  expect(runs).toMatchObject([{ isSame: true, usedWorkers: true }]);
});
