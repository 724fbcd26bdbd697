import { packageOf, printed, program } from './support.js';

test('workers have the arguments and flags of the caller, also after a change', async () => {
  const main = `const read = () => distinct(p.range(4).offload().map(() =>
      [process.argv.slice(2), process.execArgv, process.exitCode, Error.stackTraceLimit].join('|')));
    const before = await read();
    process.argv.push('--late');
    process.exitCode = 0;
    Error.stackTraceLimit = 33;
    print(before, await read());`;
  const options = { args: ['--strict'], flags: ['-r', './pre.cjs'], files: { 'pre.cjs': '' } };
  expect(await printed(main, options)).toEqual([
    ['--strict|-r,./pre.cjs||10'],
    ['--strict,--late|-r,./pre.cjs|0|33'],
  ]);
});

test("workers have the caller's options for inspecting values", async () => {
  const main = `const { inspect } = process.getBuiltinModule('node:util');
    const read = () => distinct(p.range(4).offload().map(() => inspect({ a: { b: 1 } })));
    const before = await read();
    inspect.defaultOptions.depth = 0;
    print(before, await read());`;
  expect(await printed(main)).toEqual([['{ a: { b: 1 } }'], ['{ a: [Object] }']]);
});

test.each([[''], ['-r ./pre.cjs']])('warm workers follow TZ, under "%s"', async (NODE_OPTIONS) => {
  const main = `const hours = () => distinct(p.range(50).offload().map(() => new Date(0).getHours()));
    const seen = [await hours()];
    for (const zone of ['Asia/Tokyo', 'America/New_York']) {
      process.env.TZ = zone;
      seen.push(await hours());
    }
    print(...seen);`;
  const options = { env: { TZ: 'UTC', NODE_OPTIONS }, files: { 'pre.cjs': '' } };
  expect(await printed(main, options)).toEqual([[0], [9], [19]]);
});

test("a worker's clock and terminal are the caller's", async () => {
  const main = `await new Promise((resolve) => setTimeout(resolve, 500));
    Object.assign(process.stdout, { isTTY: true, columns: 77 });
    const start = performance.now();
    print(...await distinct(p.range(2).offload().map(() => \`\${performance.now() >= start} \${process.stdout.columns}\`)));`;
  expect(await printed(main)).toEqual(['true 77']);
});

test.each([
  ['a store', `store.run('request', () => work(() => current()))`, 'request'],
  [
    'a store in an object',
    `store.run('request', () => work(() => all.store.getStore()))`,
    'request',
  ],
  ["the application's member of process", `work(() => process.mode)`, 'strict'],
  ['a member that workers lack', `work(() => process.chdir.disabled ?? 'usable')`, 'usable'],
])('%s keeps a run on the caller, and is refused offloaded', async (_, call, expected) => {
  const main = `import { store, current, all } from './context.mjs';
    process.mode = 'strict';
    let share = (pipeline) => pipeline;
    const work = (read) => distinct(share(p.range(1500)).map(() => (burn(0.2), read())));
    const automatic = await ${call};
    share = (pipeline) => pipeline.offload();
    print(automatic, await attempt(() => ${call}));`;
  const context = `import { AsyncLocalStorage } from 'node:async_hooks';
    export const store = new AsyncLocalStorage();
    export const all = { store };
    export const current = () => store.getStore();`;
  const { printed, stderr } = await program(main, { files: { 'context.mjs': context } });
  expect(printed).toEqual([[expected], 'CaptureError']);
  expect(stderr).toContain('stayed on the calling thread');
});

test('a write to process is never lost', async () => {
  const main = `const outcome = await attempt(() => p.range(2).offload().forEach(() => { process.exitCode = 0; }));
    print(outcome ?? process.exitCode);`;
  expect(await printed(main)).toEqual(['CaptureError']);
});

test('a faked Date keeps a run on the caller', async () => {
  const main = `globalThis.Date = class extends Date { constructor() { super(7); } };
    print(await distinct(p.range(1500).map(() => (burn(0.2), new Date().getTime()))));`;
  expect(await printed(main)).toEqual([[7]]);
});

const dual = packageOf(
  'dual',
  { dev: './dev.mjs', import: './import.mjs', require: './require.cjs' },
  {
    'dev.mjs': "export default 'dev';",
    'import.mjs': "export default 'import';",
    'require.cjs': '',
  },
);

test.each([
  ['the command line', { flags: ['--title', 'app', '--import', './pre.mjs', '-C', 'dev'] }],
  ['NODE_OPTIONS', { env: { NODE_OPTIONS: '--title "my app" --import ./pre.mjs -C dev' } }],
  [
    'both',
    { flags: ['--import=./pre.mjs'], env: { NODE_OPTIONS: '--max-old-space-size=900 -C dev' } },
  ],
])('workers have the conditions of %s', async (_, options) => {
  const main = `print(await distinct(p.range(2).offload().mapAsync(async () => (await import('dual')).default)));`;
  expect(await printed(main, { ...options, files: { ...dual, 'pre.mjs': '' } })).toEqual([['dev']]);
});

test('import.meta.resolve resolves as an import does', async () => {
  const main = `const [url] = await distinct(p.range(2).offload().map(() => import.meta.resolve('dual')));
    print(url, import.meta.resolve('dual'));`;
  const [onWorker, onCaller] = await printed(main, { files: dual });
  expect(onWorker).toBe(onCaller);
});

test('a constant that is read before its declaration throws on workers too', async () => {
  const main = `let unset;
    const early = attempt(() => p.range(2).offload().map(() => late).collect());
    const harmless = p.range(1).offload().map(() => typeof unset).collect();
    const outcomes = [await early, await harmless];
    const late = 1;
    print(...outcomes);`;
  expect(await printed(main)).toEqual(['ReferenceError', ['undefined']]);
});

test('any member of a built-in module works, getter or not', async () => {
  const main = `import fs from 'node:fs';
    import util from 'node:util';
    import crypto from 'node:crypto';
    print(...await p.par(['a.txt']).offload().mapAsync(async (file) => [
      await fs.promises.readFile(file, 'utf8'),
      typeof fs.ReadStream,
      util.types.isDate(new Date()),
      (await crypto.subtle.digest('SHA-1', new Uint8Array(1))).byteLength,
      crypto.webcrypto.randomUUID().length,
    ]).first());`;
  const files = { 'a.txt': 'text' };
  expect(await printed(main, { files })).toEqual(['text', 'function', true, 20, 36]);
});

test("an ES package may export the name 'module.exports'", async () => {
  const index = `export const twice = (x) => 2 * x;
    const legacy = { twice: 'not this', double: twice };
    export { legacy as 'module.exports' };
    export default function half(x) { return x / 2; }`;
  const files = packageOf('both', './index.mjs', {
    'index.mjs': index.replace('legacy as', 'half as'),
  });
  const main = `import half, { twice } from 'both';
    print(...await p.par([4]).offload().map((x) => [half(x), twice(x)]).first());`;
  expect(await printed(main, { files })).toEqual([2, 8]);
});

test('a package that cannot load on workers keeps a run on the caller', async () => {
  // As a native addon does that is not aware of contexts.
  const index = `if (!require('node:worker_threads').isMainThread)
      throw Object.assign(new Error('Module did not self-register'), { code: 'ERR_DLOPEN_FAILED' });
    exports.twice = (x) => 2 * x;`;
  const main = `import { twice } from 'addon';
    print(await p.range(5000).map((x) => (burn(0.2), twice(x))).sum());`;
  const files = packageOf('addon', './index.js', { 'index.js': index });
  expect(await printed(main, { files })).toEqual([5000 * 4999]);
});

test('errors and collections cross under --frozen-intrinsics', async () => {
  const main = `class Refusal extends RangeError { code = 7; }
    const thrown = (f) => p.range(2).offload().map(f).collect().catch((e) => [e.name, e.message, e.code ?? 0]);
    const map = await p.range(2).offload().map((x) => new Map([[x, { at: new Set([x]) }]])).last();
    print(await thrown(() => { throw new TypeError('no'); }), await thrown(() => { throw new Refusal('no'); }),
      [...map.get(1).at], await attempt(() => p.range(-1 / 0)));`;
  expect(await printed(main, { flags: ['--frozen-intrinsics'] })).toEqual([
    ['TypeError', 'no', 0],
    ['RangeError', 'no', 7],
    [1],
    'ParamsError',
  ]);
});
