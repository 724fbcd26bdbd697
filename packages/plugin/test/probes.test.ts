import { runInNewContext } from 'node:vm';
import { excludesOf } from '../src/options.js';
import { withProbes } from './with-probes.js';

/** The lists of captures in the probed code, in order. */
const listsIn = (code, options?) =>
  [...withProbes(code, options).matchAll(/[&?]\$pariter\(((?:\(\)|[^()])*)\)/g)].map(([, lists]) =>
    lists
      .replaceAll('()=>', '')
      .replace(/\d+/g, 'N')
      .replace(/^\[([^[]*)\]$/, '$1'),
  );

describe('a probe lists', () => {
  test.each([
    ['nothing for a function that uses only globals', 'const f = (x) => Math.abs(x)', []],
    ['outer variables, once each', 'let a, b; const f = (x) => a + b * a + x', ['a,b']],
    ['imports', 'import a, * as b from "m"; export const f = () => a(b.c)', ['a,b']],
    ["a script's top-level variables", 'var a; function f() { with (Math) {} return a }', ['a']],
    ['what inner functions use', 'let a; const f = (x) => () => a + x', ['a', 'a,x']],
    ['nothing, in a function around a probe', 'const f = (x) => () => x', ['', 'x']],
    ['no shadowed variable', 'let a, b; function f() { let a; return a + b }', ['b']],
    ['no variable that the body hides', 'let a, b; function f(x = a) { let a; b }', ['b']],
    ['no arguments object', 'let a; function f() { return () => arguments[a] }', ['a', 'a']],
    ['the `this` around an arrow', 'const f = () => { { () => this.a } }', ['this', 'this']],
    ["no function's own `this`", 'const f = () => function () { this.a }', []],
    ['a superclass', 'let A; class B extends A { static m() { return B } }', ['A', 'B']],
    ['nothing, for a global that not every thread has', 'const f = () => typeof window', ['']],
    [
      'reassigned variables by scope',
      'let a; (b, c) => () => a++ + b++ + c',
      ['-N,[a]', '-N,[a],N,[b],[c]'],
    ],
    ['what is declared later apart', 'let a; const f = () => a + b + c; let b, c', ['[a],[b],[c]']],
    ['nothing in asm.js', 'function m() { "use asm"; var a = 0; function f() { a } }', []],
  ])('%s', (_, code, lists) => expect(listsIn(code)).toEqual(lists));

  test('the variables of a wrapper that is yet to come', () => {
    const options = { wrapperVariables: ['exports'] };
    expect(listsIn('exports.f = () => exports.g(self)', options)).toEqual(['exports']);
  });

  test('nothing in excluded code', () => {
    const code = 'let a, b; const f = () => a, g = () => b';
    expect(listsIn(code, { isExcluded: (at) => at < code.indexOf('g') })).toEqual(['b']);
  });
});

test.each([
  [
    'names and lengths',
    'let k; const f = (a, b) => k, o = { m: () => k }; [f.name, f.length, o.m.name]',
  ],
  ['hoisting', 'const r = f(); function f() { return g() } function g() { return 1 } r'],
  ['directives', 'let k; function f() { "use strict"\n k; return typeof this } f()'],
  ["a script's directive", '"use strict"\nlet k; function f() { k; return typeof this } f()'],
  ['a first line for the shell', '#!/bin/node\nlet k = 1; (() => k)()'],
  ['object and sequence bodies', 'let k = 1; [(() => ({ k }))(), (() => (k++, k))()]'],
  [
    'bodies of low precedence',
    'let k; [(() => k = 3)(), (() => k ? 1 : 2)(), (a => b => a + b + k)(1)(2)]',
  ],
  ['missing semicolons', 'let k = 1; const f = () => k++\n(0); [f(), k]'],
  [
    'derived constructors',
    'class A { x = 1 } class B extends A { constructor() { super(); this.y = A.name } } new B()',
  ],
  [
    'accessors and generators',
    'let k = 2; const o = { get a() { return k }, *b() { yield k } }; [o.a, ...o.b()]',
  ],
])('probes keep %s', (_, code) => {
  const probed = withProbes(code);
  expect(probed).toContain('$pariter(');
  expect(JSON.stringify(runInNewContext(probed))).toBe(JSON.stringify(runInNewContext(code)));
});

test("a probed function's text still runs where nothing knows of pariter", () => {
  const inner = runInNewContext(withProbes('(x) => [1, 2].map((y) => x * y).join()'));
  expect(runInNewContext(`(${inner})(3)`)).toBe('3,6');
});

describe('the exclude option', () => {
  test('adds to the defaults, on any system', () => {
    const excludes = excludesOf({ exclude: [/vendor\/big/g] });
    const paths = ['C:\\vendor\\big.js', '/vendor/big.js', '/node_modules/react-dom/a.js', '/a.js'];
    expect(paths.map(excludes)).toEqual([true, true, true, false]);
  });

  test.each([[{ exclude: 'three' }], [{ exclude: ['three'] }], [{ include: [] }]])(
    'refuses %j',
    (options) => expect(() => excludesOf(options)).toThrow(/"exclude"/),
  );
});
