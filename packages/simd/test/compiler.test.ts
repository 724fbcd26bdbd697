import { Compiler, loadProgram } from '@pariter/simd';
import wabt from 'wabt';
import { compiled } from './support.js';

/** A program in WebAssembly's text format, once a toolkit has found it valid without any later feature. */
async function textOf({ bytes }) {
  const module = (await wabt()).readWasm(bytes, { simd: true, relaxed_simd: false });
  module.validate();
  return module.toText({});
}

const HASH =
  '(x) => { for (let i = 0; i < 9; i++) x = Math.imul(x ^ (x >>> 15), 77) + i | 0; return x; }';

test('what is provably a 32-bit integer stays in integer lanes, with no masks in an even loop', async () => {
  const text = await textOf(compiled(HASH));
  expect(text).toContain('i32x4.mul');
  expect(text).not.toMatch(/f64x2\.(mul|add|trunc)|bitselect/);
});

test('a product that may pass 2^53 is rounded as a float first', async () => {
  expect(await textOf(compiled('(x) => (Math.imul(x, 77) * k) | 0', { k: 2 ** 30 }))).toContain(
    'f64x2.mul',
  );
});

test('captured values never become code, and those of one kind share it', () => {
  const compiler = new Compiler();
  const [a, b, c] = [1234.5, 0.25, -3].map((k) => compiled('(x) => x * k', { k }, compiler));
  expect([a.id === b.id, a.id === c.id]).toEqual([true, false]);
  expect(a.bytes).toEqual(compiled('(x) => x * k', { k: 77.7 }).bytes);
  expect(a.parameters).toContain(1234.5);
});

test('code is not reused for another helper of the same name', () => {
  const compiler = new Compiler();
  const results = [(x) => x + 1, (x) => x + 2, Math.sqrt].map((f) => {
    const program = loadProgram(compiled('(x) => f(x)', { f }, compiler));
    program.run(9, 1, undefined);
    return program.output[0];
  });
  expect(results).toEqual([10, 11, 3]);
});

test.each([
  ['a read past the end', '(x) => table[x]'],
  ['a throw', "(x) => { if (x === 5) throw new Error('five'); return x; }"],
  ['a loop that goes on and on', '(x) => { while (x === 5); return x; }'],
  ['a remainder by zero', '(x) => 7 % (x - 5)'],
])('%s leaves its tile, and no other, to JavaScript', (_what, text) => {
  const program = loadProgram(compiled(text, { table: new Int8Array(5) }));
  expect([program.run(0, 5, undefined), program.run(0, 6, undefined)]).toEqual([5, -1]);
});

test.each([
  ['(x) => Math.sin(x)', 'a call of `Math.sin`'],
  ['(x) => Math.random()', 'a call of `Math.random`'],
  ['(x) => x ** 3', 'a power other than a square'],
  ['(x) => `${x}`.length', 'the template literal'],
  ['(x) => [x][0]', 'an array literal'],
  ['(x) => x + text', '`text`, which is no number'],
  ['(x) => (table[0] = x)', 'a write to an array or an object'],
  ['(x) => (k += x)', 'an assignment to `k`'],
  ['(x) => x > 1', 'sum of booleans'],
  ['(x) => x > 1 && x', 'a value that may be a number or a boolean'],
  ['(x) => { if (x) return 1; }', 'a value that may be undefined'],
  ['(x) => { y; const y = 1; return y; }', '`y` before its declaration'],
  ['(x) => { const y = 1; y = x; return y; }', 'an assignment to `y`'],
  ['function k(x) { return x > 0 ? k(x - 1) : 0; }', 'recursion'],
  ['(x) => { missing; return x; }', '`missing`'],
  ['(x) => Math.abs()', 'a call of `Math.abs`'],
])('%s is refused for %s', (text, construct) => {
  expect(compiled(text, { k: 1, text: '1', table: new Int8Array(1) })).toEqual({ construct });
});
