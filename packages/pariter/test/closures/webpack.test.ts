// webpack, and so ncc and Next.js, makes its own objects for the namespaces of modules.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compare } from './programs.js';
import { createProject, node, root } from './project.js';

const project = createProject('set-up');
const uses = [
  'tools.shout(x)',
  `tools[x.length > 5 ? 'shout' : 'whisper'](x)`,
  'apply(tools, x)',
  'Object.keys(tools).join() + x',
  'tools.default(x) + tools.counted(x)',
  'barrel.shout(x) + barrel.nested.whisper(x)',
  'later.default(x) + later.shout(x)',
  'legacy.pad(x) + legacyDefault.pad(x)',
  'laterLegacy.pad(x) + laterLegacy.default.pad(x)',
  '_.camelCase(x) + _(x).size()',
  'kebabCase(x)',
  `semver.valid('1.0.' + x.length)`,
  `semver[x.length > 5 ? 'valid' : 'clean']('1.0.0')`,
  'z.string().safeParse(x).success',
  'laterPackage.upperFirst(x) + laterPackage.default.size(x)',
  `path.join('a', x) + fs.existsSync(x) + fs.promises.readFile.name`,
  `join(laterPath, x)`,
  'new Big(x.length).div(4).toString()',
];
/** Of packages that are in the bundle. Each may run on threads, or else must name the fix. */
const bundledUses = [
  'tag(x)',
  `tagger[x.length > 5 ? 'plain' : 'tag'](x)`,
  'waiter(x)',
  // webpack makes this namespace on first use, by an assignment in the callback.
  `waiters[x.length > 5 ? 'pad' : 'default'](x)`,
];
const files = {
  'node_modules/tagger/index.js': `
    const [tags, key] = [new WeakMap(), {}];
    tags.set(key, '#');
    export const tag = (text) => tags.get(key) + text;
    export const plain = (text) => text;`,
  'node_modules/waiter/package.json': '{}',
  'node_modules/waiter/index.js': `
    const ready = Promise.resolve();
    module.exports = (text) => text + typeof ready;
    module.exports.pad = (text) => text.padStart(9);`,
  'src/bundled.js': `
    import { check } from '../check.cjs';
    import * as tagger from 'tagger';
    import { tag } from 'tagger';
    import waiter, * as waiters from 'waiter';
    (async () => { ${bundledUses.map(compare).join('\n')} })();`,
  'src/tools.js': `
    const marks = ['!', '?'];
    export const shout = (text) => text.toUpperCase() + marks[text.length % 2];
    export function whisper(text) { return text.toLowerCase(); }
    export const counted = (text) => text.length;
    export default (text) => '<' + text + '>';`,
  'src/barrel.js': `export * from './tools.js'; export * as nested from './tools.js';`,
  'src/legacy.cjs': `exports.pad = function (text) { return text.padStart(9); };`,
  'src/package.json': '{}',
  'src/main.js': `
    import { check } from '../check.cjs';
    import * as tools from './tools.js';
    import * as barrel from './barrel.js';
    import * as legacy from './legacy.cjs';
    import legacyDefault from './legacy.cjs';
    import _, { kebabCase } from 'lodash';
    import * as semver from 'semver';
    import { z } from 'zod';
    import Big from 'big.js';
    import path from 'path';
    import * as fs from 'fs';
    const apply = (module, x) => module.whisper(x);
    const join = (module, x) => module.join('a', x);
    (async () => {
      const laterPath = await import('node:path');
      const later = await import('./tools.js');
      const laterLegacy = await import('./legacy.cjs');
      const laterPackage = await import('lodash');
      ${uses.map(compare).join('\n')}
    })();`,
  'build.cjs': `
    const [webpack, mode, target] = process.argv.slice(2);
    require(webpack)({
      mode, target, devtool: false, externalsType: 'commonjs',
      entry: { main: './src/main.js', bundled: './src/bundled.js' },
      externals: ['pariter', 'lodash', 'semver', 'zod', 'big.js'],
      output: { path: __dirname + '/' + mode + '-' + target, filename: '[name].cjs' },
    }, (error, stats) => { if (error || stats.hasErrors()) throw error ?? new Error(stats.toString()); });`,
};
for (const [name, text] of Object.entries(files)) {
  mkdirSync(dirname(join(project, name)), { recursive: true });
  writeFileSync(join(project, name), text);
}

describe.each([
  ['development', 'node20'],
  ['production', 'node20'],
  // Without arrow functions, as in Next.js.
  ['production', 'node4'],
])('a bundle for %s on %s', (...settings) => {
  beforeAll(
    () => node(project, ['build.cjs', join(root, 'node_modules/webpack'), ...settings]),
    60_000,
  );

  test.each(['offload', 'mixed'])('runs on threads: %s', async (MODE) => {
    const output = await node(project, [join(settings.join('-'), 'main.cjs')], { MODE });
    const { runs, warnings } = JSON.parse(output);
    const failed = runs.filter(({ isSame, usedWorkers }) => !isSame || !usedWorkers);
    expect(failed.map((run) => [uses[runs.indexOf(run)], run.error ?? run.decision])).toEqual([]);
    expect(warnings).toEqual([]);
    expect(runs).toHaveLength(uses.length);
  });

  test('says to make a package external that cannot be copied', async () => {
    const script = join(settings.join('-'), 'bundled.cjs');
    const { runs } = JSON.parse(await node(project, [script], { MODE: 'offload' }));
    expect(runs).toHaveLength(bundledUses.length);
    for (const { isSame, error } of runs) {
      if (!isSame) expect(error).toMatch(/^CaptureError: .*make the package external/);
      expect(String(error)).not.toMatch(/assigns to/);
    }
  });
});
