import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { node, script } from './support.js';

const root = join(__dirname, '../../../..');
let folder, cache;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'pariter-test-'));
  cache = join(folder, 'cache');
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

// Prints the job's result, and whether V8 was given code for the library and took it.
const JOB = `
  const vm = require('node:vm');
  let isCached = false;
  vm.Script = class extends vm.Script {
    constructor(text, options) {
      super(text, options);
      if (options.filename === 'pariter-library.js') isCached = this.cachedDataRejected === false;
    }
  };
  const { range } = require(process.argv[1]);
  const step = 3;
  range(100).offload().map((n) => n * step).sum().then((sum) => console.log(sum, isCached));`;

async function usesCache(flags = [], env = {}, library = root) {
  const output = await node([...flags, '-e', JOB, library], { PARITER_CACHE_DIR: cache, ...env });
  expect(output).toEqual({ stdout: expect.stringMatching(/^14850 (true|false)\n$/), stderr: '' });
  return output.stdout.includes('true');
}

const files = () => fs.readdirSync(cache).map((name) => join(cache, name));
const edit = (change) =>
  files().forEach((path) => fs.writeFileSync(path, change(fs.readFileSync(path))));

function copyOfLibrary() {
  const copy = join(folder, 'library');
  for (const name of ['dist', 'package.json'])
    fs.cpSync(join(root, name), join(copy, name), { recursive: true });
  const parts = fs.readdirSync(join(copy, 'dist')).find((name) => name.startsWith('parts-'));
  return { copy, parts: join(copy, 'dist', parts) };
}

test('a second process starts from the code that the first compiled, which only this user can read', async () => {
  expect([await usesCache(), await usesCache()]).toEqual([false, true]);
  for (const path of [cache, ...files()]) expect(fs.statSync(path).mode & 0o077).toBe(0);
});

test.each([
  ['empty', () => ''],
  ['cut short', (bytes) => bytes.subarray(0, bytes.length - 1000)],
  ['zeroed', (bytes) => bytes.fill(0)],
  ...[0.1, 0.45, 0.6, 0.95].map((share) => [
    `changed in one byte, ${share} of the way in`,
    (bytes) => ((bytes[Math.floor(bytes.length * share)] ^= 0xff), bytes),
  ]),
])('a file that is %s is not used, and is replaced', async (_, change) => {
  await usesCache();
  edit(change);
  expect([await usesCache(), await usesCache()]).toEqual([false, true]);
});

test('code for another text of the same length is not used', async () => {
  const { copy, parts } = copyOfLibrary();
  await usesCache([], {}, copy);
  const path = join(parts, 'library.js');
  fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace('too small', 'too SMALL'));
  expect(await usesCache([], {}, copy)).toBe(false);
});

test('code that was compiled under other flags is not used', async () => {
  await usesCache();
  expect(await usesCache(['--no-lazy'])).toBe(false);
});

test('a file that others may write, or a link, is not used', async () => {
  await usesCache();
  for (const path of files()) fs.chmodSync(path, 0o666);
  expect(await usesCache()).toBe(false);
  files().forEach((path, at) => {
    fs.renameSync(path, join(folder, String(at)));
    fs.symlinkSync(join(folder, String(at)), path);
  });
  expect(await usesCache()).toBe(false);
});

// Only root can give a file away.
(process.geteuid() === 0 ? test : test.skip)(
  "another user's folder is neither read nor written",
  async () => {
    await usesCache();
    for (const path of [cache, ...files()]) fs.chownSync(path, 4242, 4242);
    expect([await usesCache(), await usesCache()]).toEqual([false, false]);
    for (const path of files()) expect(fs.statSync(path).uid).toBe(4242);
  },
);

test('a folder that cannot be made changes nothing', async () => {
  fs.writeFileSync(cache, '');
  expect([await usesCache(), await usesCache()]).toEqual([false, false]);
});

test.each([{ PARITER_CACHE_DIR: '' }, { NODE_DISABLE_COMPILE_CACHE: '1' }])(
  '%j turns it off',
  async (env) => {
    await usesCache([], { ...env, TMPDIR: folder });
    expect(fs.readdirSync(folder)).toEqual([]);
  },
);

test('a process that outlives its installation still starts workers', async () => {
  const { copy } = copyOfLibrary();
  const { stdout } = await script(`
    const { range, createPool } = await import('${copy}/dist/node.mjs');
    await range(3).offload().sum();
    await new Promise((resolve) => setTimeout(resolve, 1100));
    process.getBuiltinModule('node:fs').rmSync('${copy}', { recursive: true });
    console.log(await createPool().spawnCompute(() => range(5).sum()));
  `);
  expect(stdout).toBe('10\n');
});

test('a worker imports a module that uses pariter, after the calling thread has written the cache', async () => {
  const library = JSON.stringify(join(root, 'dist/node.cjs'));
  fs.writeFileSync(
    join(folder, 'tool.cjs'),
    `const { range } = require(${library}); const three = Promise.resolve(3);
     exports.sum = () => range(3).offload().mapAsync(async (n) => n + (await three)).sum();`,
  );
  fs.writeFileSync(
    join(folder, 'main.cjs'),
    `const { sum } = require('./tool.cjs');
     const wait = () => require('node:fs').existsSync(process.env.PARITER_CACHE_DIR) ? sum().then(console.log) : setTimeout(wait, 50);
     wait();`,
  );
  const output = await node([join(folder, 'main.cjs')], { PARITER_CACHE_DIR: cache });
  expect(output).toEqual({ stdout: '12\n', stderr: '' });
});
