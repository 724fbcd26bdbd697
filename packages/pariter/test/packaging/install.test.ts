import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { install, pack, readJson, root, run, scratch, tool, typecheck } from './project.js';

let tarball: string;
beforeAll(() => void (tarball = pack(root)));

test('publint finds nothing', () => {
  expect(run(root, tool('publint'), 'run', '--strict', tarball)).not.toMatch(/Errors|Warnings/);
});

test('are-the-types-wrong finds nothing', () => {
  expect(run(root, tool('attw'), tarball)).toContain('No problems found');
});

test('the manifest has no range that npm cannot read', () => {
  expect(JSON.stringify(readJson(root, 'package.json'))).not.toContain('workspace:');
});

test('the lockfile names no registry', () => {
  expect(readFileSync(join(root, 'pnpm-lock.yaml'), 'utf8')).not.toMatch(/tarball:|registry[:.]/);
});

test.each(['5.4', '7'])('the types check with TypeScript %s', (version) => {
  const project = install(scratch('typed'), tarball, `typescript@${version}`);
  const tsc = join(project, 'node_modules/.bin/tsc');
  expect(typecheck(project, ['esm.mts', 'cjs.cts'], { module: 'nodenext' }, tsc)).toBe('');
});

// npm clones the last commit, so the second case does not see uncommitted changes.
describe.each([
  ['the tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(root)}`],
])('installed from %s', (_, source) => {
  let project: string;
  beforeAll(() => void (project = install(scratch('app', 'typed'), source())));

  test.each(['import.mjs', 'require.cjs'])('%s runs a closure on workers, and exits', (file) => {
    expect(JSON.parse(run(project, 'node', file))).toEqual({
      scaled: [3, 6, 9],
      onCaller: false,
      failed: { ok: false, error: 'x' },
    });
  });

  test('import and require give one library, with one default pool', () => {
    const output = JSON.parse(run(project, 'node', 'both.mjs'));
    expect(output).toEqual({ samePool: true, differing: [], sameWorker: true });
  });

  test('an import starts no thread, and loads neither the worker nor the parser', () => {
    const output = JSON.parse(run(project, 'node', 'idle.mjs'));
    expect(output).toEqual({ threads: 0, loaded: ['node-bridge.cjs', 'node.cjs'] });
  });

  test('the plugin loads both ways, and internals do not', () => {
    expect(JSON.parse(run(project, 'node', 'entries.mjs'))).toEqual({
      imported: 'pariter',
      required: 'pariter',
      internal: 'ERR_PACKAGE_PATH_NOT_EXPORTED',
    });
  });

  test('the worker command is installed, and the optional packages are not', () => {
    expect(run(project, 'npx', '--no', '--', 'pariter-worker', '--help')).toMatch(/^Usage: /);
    const load = "import('pariter/bullmq').catch(({ message }) => console.log(message))";
    expect(run(project, 'node', '-e', load)).toContain('npm install bullmq ioredis');
  });

  test.each([
    ['nodenext', ['esm.mts', 'cjs.cts'], { module: 'nodenext' }],
    ['nodenext without the DOM', ['esm.mts'], { module: 'nodenext', lib: ['ES2022'] }],
    ['a bundler', ['esm.mts'], { module: 'preserve' }],
    ['a browser', ['esm.mts'], { module: 'preserve', customConditions: ['browser'] }],
  ])('the types check for %s', (_, files, options) => {
    expect(typecheck(project, files, options)).toBe('');
  });

  test('it holds the build and its licences, and no path of the build machine', () => {
    const installed = join(project, 'node_modules/pariter');
    const read = (file) => readFileSync(join(installed, 'dist', file), 'utf8');
    expect(readdirSync(installed).sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
    for (const name of ['acorn', 'comlink', 'p-limit', '@exodus/bytes']) {
      expect(read('THIRD-PARTY-NOTICES.md')).toContain(`## ${name} `);
    }
    const files = readdirSync(join(installed, 'dist'), { recursive: true, encoding: 'utf8' });
    expect(files.filter((file) => /[jt]s$/.test(file) && read(file).includes(root))).toEqual([]);
  });
});
