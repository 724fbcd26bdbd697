import { transformSync } from 'esbuild';
import { withProbes } from '../../plugin/test/with-probes.js';
import { listItems } from '../src/scopes/list-items.js';
import { probeReader } from '../src/scopes/probe-reader.js';

const evaluate = (code) => (0, eval)(code);
const build = (body) => evaluate(withProbes(`(() => { ${body} })()`));
const variablesOf = (fn) =>
  Object.assign({}, ...probeReader.read(fn).scopes.map((s) => s.variables));

test.each([
  ['an arrow', '(x) => run(k)'],
  ['a function', 'function (x) { run(k) }'],
  ['an async function', 'async (x) => run(k)'],
  ['a generator', 'function* (x) { run(k) }'],
  ['an async generator', 'async function* (x) { run(k) }'],
  ['a method called class', '({ class() { run(k) } }).class'],
  ['a getter', 'Object.getOwnPropertyDescriptor({ get a() { run(k) } }, "a").get'],
  ['a class', 'class { field = run(); constructor() { run(k) } }'],
  ['default values', '(a = run(), { b = run() } = run()) => k'],
  ['deep patterns', '({ a: [{ b }, ...c], ...d }, [[e]], ...f) => run(k)'],
])('the captures of %s are read without running it', async (_, source) => {
  const run = jest.fn();
  const fn = build(`const k = 7; return (run) => ${source}`)(run);
  expect(variablesOf(fn)).toEqual({ run, k: 7 });
  await new Promise(setImmediate);
  expect(run).not.toHaveBeenCalled();
});

test('a function works as before once it has been read', () => {
  const [add, set] = build('let k = 1; return [(x) => x + k, (next) => { k = next }]');
  expect(variablesOf(add)).toEqual({ k: 1 });
  set(5);
  expect([add(1), variablesOf(add)]).toEqual([6, { k: 5 }]);
});

test('a function without a probe is not called', () => {
  const fn = jest.fn();
  expect(probeReader.read(fn)).toBeUndefined();
  expect(fn).not.toHaveBeenCalled();
});

test('variables of one name share a scope only if they are one variable', () => {
  const fns = build(
    'let n = 0; const a = () => n++, b = () => n; { let n = 0; return [a, b, () => n++] }',
  );
  const [a, b, c] = fns.map((fn) => probeReader.read(fn).scopes[0].id);
  expect([a === b, a === c]).toEqual([true, false]);
});

test('a variable that is not initialised yet does not hide the others', () => {
  const [early, late] = probeReader.read(
    build('const a = 1; return () => a + b; const b = 2'),
  ).scopes;
  expect(early.variables).toEqual({ a: 1 });
  expect(() => late.variables.b).toThrow(/before initialization/);
});

test('names follow a minifier', () => {
  const source = withProbes('globalThis.made = ((factor) => (item) => item * factor)(Number(3))');
  evaluate(transformSync(source, { minify: true }).code);
  const [[name, value]] = Object.entries(variablesOf(globalThis.made));
  expect([name.length, value]).toEqual([1, 3]);
  expect(String(globalThis.made)).toMatch(new RegExp(`\\*${name}$`));
});

test('values that a minifier put in a list do not shift the names', () => {
  const items = ['a', '"x,]\\""', 'function(b,c){return[b,c]}', '`,`', 'd'];
  expect(listItems(`function(){return[${items.join(', ')}]}`)).toEqual(items);
});
