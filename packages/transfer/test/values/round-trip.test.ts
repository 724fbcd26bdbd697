import { checkValue, createWire } from '@pariter/transfer';
import fc from 'fast-check';
import { evaluate, expectCopy, linkerOf, send } from './support.js';

class Point {}
class Bag extends Map {}
class Stack extends Array {}
class Failure extends RangeError {}

const linker = linkerOf(Point, Bag, Stack, Failure);
const wires = [createWire(linker), createWire(linker, evaluate)];

const unit = fc.constantFrom('a', 'é', '\0', '\ud83d', '\ude00', '😀');
const text = fc.oneof(fc.string(), fc.string({ unit }), fc.constant('long'.repeat(200)));
const number = fc.oneof(
  fc.nat(255),
  fc.integer(),
  fc.double(),
  fc.constantFrom(-0, NaN, 2 ** 31, -(2 ** 31), 2 ** 32, 256, -1),
);
const primitive = fc.oneof(
  number,
  text,
  fc.boolean(),
  fc.bigInt(),
  fc.constantFrom(null, undefined, Symbol.for('a'), Symbol.for(''), Symbol.iterator),
);
const key = fc.constantFrom('a', 'b', 'c', '', '0', '7', '__proto__', 'constructor', 'toString');

function withProperties(object, entries, enumerable = true) {
  for (const [name, value] of entries) {
    Object.defineProperty(object, name, { value, enumerable, writable: true, configurable: true });
  }
  return object;
}

const { value } = fc.letrec((tie) => {
  const items = fc.array(tie('value'), { maxLength: 11 });
  const entries = fc.array(fc.tuple(key, tie('value')), { maxLength: 4 });
  const holder = fc.constantFrom(
    () => Object.create(null),
    () => new Point(),
    () => new Bag([[1, 2]]),
    () => Stack.of(1, 2),
    () => new Array(3),
    () => new Failure('failed'),
    () => new Date(0),
  );
  const container = fc.oneof(
    items,
    fc.tuple(items, entries).map(([array, pairs]) => withProperties([...array], pairs)),
    entries.map((pairs) => withProperties({}, pairs)),
    fc
      .tuple(holder, entries, fc.boolean())
      .map(([make, ...rest]) => withProperties(make(), ...rest)),
    fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 }).map((pairs) => new Map(pairs)),
    items.map((values) => new Set(values)),
  );
  const leaf = fc.oneof(
    fc.integer().map((time) => new Date(time)),
    fc.oneof(number, text, fc.boolean(), fc.bigInt()).map(Object),
    fc.array(fc.double()).map((numbers) => new Float64Array(numbers).subarray(1)),
    text.map((string) => Buffer.from(string)),
  );
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: primitive, weight: 2 },
      leaf,
      container,
      container,
    ),
  };
});

function expectRoundTrip(original) {
  checkValue(original, 'an item', linker);
  for (const wire of wires) expectCopy(send(original, wire), original);
}

test('any value arrives as it was', () => {
  fc.assert(fc.property(value, expectRoundTrip), { seed: 1, numRuns: 1000 });
});

test('any pattern of cycles and shared references arrives as it was', () => {
  const makers = [() => ({}), () => [], () => new Map(), () => new Set(), () => new Point()];
  const nodes = fc.array(fc.constantFrom(...makers), { minLength: 1, maxLength: 12 });
  const edges = fc.array(fc.tuple(fc.nat(), fc.nat(), key), { maxLength: 90, size: 'max' });
  const property = fc.property(nodes, edges, (kinds, pairs) => {
    const objects = kinds.map((make) => make());
    for (const [i, j, name] of pairs) {
      const [from, to] = [objects[i % objects.length], objects[j % objects.length]];
      if (Array.isArray(from)) from.push(to);
      else if (from instanceof Map) from.set(to, from);
      else if (from instanceof Set) from.add(to);
      else withProperties(from, [[name, to]]);
    }
    expectRoundTrip(objects[0]);
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
});

test('long arrays arrive as they were, whatever their columns hold', () => {
  const pool = fc.oneof(
    ...[fc.nat(255), fc.integer(), number, text, primitive, value].map((cell) =>
      fc.array(cell, { minLength: 1, maxLength: 7 }),
    ),
  );
  const layout = fc.constantFrom(
    (cells) => cells[0][1],
    (cells) => cells.map(([, cell]) => cell),
    (cells) => withProperties({}, cells),
    (cells) => withProperties(new Point(), cells),
    (cells, i) => withProperties({}, i % 3 ? cells : cells.slice(1).reverse()),
    (cells, i) => Array.from({ length: i % 12 }, () => cells[0][1]),
  );
  const columns = fc.array(fc.tuple(key, pool), { minLength: 1, maxLength: 3 });
  const length = fc.constantFrom(8, 9, 32, 33, 65, 255, 256, 300, 300, 300, 4096, 4097);
  const property = fc.property(layout, columns, length, (make, pools, count) => {
    const cellsOf = (i) => pools.map(([name, cells]) => [name, cells[i % cells.length]]);
    const out = Array.from({ length: count }, (_, i) => make(cellsOf(i), i));
    expectRoundTrip([{ out, length: count }]);
  });
  fc.assert(property, { seed: 3, numRuns: 120 });
});

test('the comparison notices what a careless copy loses', () => {
  const shared = {};
  const losses = [
    [[0], [-0]],
    [[undefined], new Array(1)],
    [{}, new Point()],
    [
      [{}, {}],
      [shared, shared],
    ],
    [
      [shared, shared],
      [{}, {}],
    ],
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
    [new Set([1, 2]), new Set([2, 1])],
  ];
  for (const [copy, original] of losses)
    expect(() => expectCopy(copy, original)).toThrow('differs');
});
