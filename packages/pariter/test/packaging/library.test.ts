import { join } from 'node:path';
import { bundlers } from './bundlers.js';
import { install, pack, root, run, scratch } from './project.js';

const expected = { counts: [2, 0, 1], lengths: [1, 2, 3], onCaller: false };

let app: string;
beforeAll(() => void (app = install(scratch('app'), pack(root), pack(scratch('library')))));

test('a library that uses pariter works in an application that installs it', () => {
  expect(JSON.parse(run(app, 'node', 'with-library.mjs'))).toEqual(expected);
});

test.each(bundlers)('and when %s bundles that as %s', (_, file, bundle) => {
  // Far from any node_modules, so that the bundle has only itself.
  const folder = scratch();
  bundle(join(app, 'with-library.mjs'), join(folder, file));
  expect(JSON.parse(run(folder, 'node', file))).toEqual(expected);
});
