import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { install, pack, root, run, scratch } from './project.js';

const expected = { counts: [2, 0, 1], lengths: [1, 2, 3], onCaller: false };

let app: string;
beforeAll(() => void (app = install(scratch('app'), pack(root), pack(scratch('library')))));

test('a library that uses pariter works in an application that installs it', () => {
  expect(JSON.parse(run(app, 'node', 'with-library.mjs'))).toEqual(expected);
});

test.each([
  ['esm', false],
  ['esm', true],
  ['cjs', false],
  ['cjs', true],
] as const)('and when that is bundled as %s, minified: %s', (format, minify) => {
  // Far from any node_modules, so that the bundle has only itself.
  const folder = scratch();
  const outfile = join(folder, format === 'esm' ? 'app.mjs' : 'app.cjs');
  const entryPoints = [join(app, 'with-library.mjs')];
  const { warnings } = buildSync({
    entryPoints,
    outfile,
    format,
    minify,
    bundle: true,
    platform: 'node',
  });
  expect(warnings).toEqual([]);
  expect(JSON.parse(run(folder, 'node', outfile))).toEqual(expected);
});
