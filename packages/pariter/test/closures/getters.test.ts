// Looking at a program runs none of its getters, which may load modules or count their calls.
import { bindingOf } from '@pariter/transfer';
import { compare, expectParallel } from './programs.js';

const lazy = `
  Object.defineProperty(exports, '__esModule', { value: true });
  const log = (what) => require('node:worker_threads').isMainThread && console.log(what);
  const end = { mark: '!' };
  exports.shout = (text) => text + end.mark;
  Object.defineProperty(exports, 'unused', { enumerable: true, get: () => log('getter') });
  Object.defineProperty(exports, 'rules', { enumerable: true, get: () => require('./rules.js') });
  exports.proxy = new Proxy({}, { ownKeys: () => (log('trap'), []) });
  let reads = 0;
  Object.defineProperty(exports, 'tools', { get: () => (reads++, { size: (text) => text.length }) });
  exports.reads = () => reads;`;
const files = {
  'node_modules/lazy/index.js': lazy,
  'node_modules/lazy/rules.js': `exports.trim = (text) => text.slice(1);`,
  'node_modules/barrel/inner.js': lazy,
  'node_modules/barrel/index.js': `
    Object.defineProperty(exports, '__esModule', { value: true });
    const m = require('./inner.js');
    for (const k in m)
      Object.defineProperty(exports, k, { enumerable: true, get: function () { return m[k]; } });`,
};

async function printedBy(head: string, expression: string, tail = ''): Promise<string[][]> {
  const main = `${head} (async () => { ${compare(expression)} ${tail} })();`;
  return (await expectParallel({ ...files, 'main.cjs': main })).map(({ printed }) => printed);
}

test.each(['lazy', 'barrel'])('the search for an export of %s runs no getter', async (name) => {
  expect(await printedBy(`const { shout } = require('${name}');`, 'shout(x)')).toEqual([[], []]);
});

test('a getter that a callback uses is run by the callback', async () => {
  expect(await printedBy(`const lazy = require('lazy');`, 'lazy.rules.trim(x)')).toEqual([[], []]);
});

test('a namespace that is used whole has none of its other getters run', async () => {
  const printed = await printedBy(`const lazy = require('lazy');`, `lazy['sh' + 'out'](x)`);
  expect(printed).toEqual([[], []]);
});

test('the search for set-up runs no getter', async () => {
  const head = `const lazy = require('lazy'); const size = lazy.tools.size('ab');`;
  const printed = await printedBy(head, 'lazy.shout(x) + size', 'console.log(lazy.reads());');
  expect(printed).toEqual([['1'], ['1']]);
});

const getter = (text: string): object =>
  Object.getOwnPropertyDescriptor((0, eval)(`({ ${text} })`), 'a')!.get ??
  (0, eval)(`({ ${text} })`).a;

test.each([
  'a: () => x',
  'a: () => (/* binding */ x)',
  `a: () => (module['default'])`,
  'a: function() { return /* reexport safe */ _x__WEBPACK_IMPORTED_MODULE_0__.y; }',
  'a: function get() {\n return _x.default;\n }',
  'a: function(){return m[k]}',
  'get a() { return x; }',
  'a(){ try { return x } catch {} }',
])('%s is a binding', (text) => expect(bindingOf(getter(text))).toBeDefined());

test.each([
  `a: () => require('x')`,
  `a: () => import('x')`,
  'a: () => count++',
  'a: () => (warn(), x)',
  'a: () => x ??= load()',
  'a: function () { warn(); return x; }',
  'a: function () { return x().y; }',
  'get a() { return this.b; }',
])('%s is no binding', (text) => expect(bindingOf(getter(text))).toBeUndefined());
