import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { par, range } from 'pariter';
import { crossings, expectArrival, outline, routes } from './routes.js';

class Point {
  constructor(x) {
    this.x = x;
  }
  double() {
    return 2 * this.x;
  }
}
class Counts extends Map {}
class Stack extends Array {}
class RowError extends RangeError {
  constructor(row) {
    super(`Row ${row} is bad`, { cause: new TypeError('why') });
    this.row = row;
  }
}

const makers = Object.entries({
  '-0': () => -0,
  NaN: () => NaN,
  'a bigint': () => -(2n ** 70n),
  undefined: () => undefined,
  null: () => null,
  'a lone surrogate': () => '\ud83d',
  'a registered symbol': () => Symbol.for('pariter test'),
  'a record of odd primitives': () => ({ a: -0, b: NaN, c: 1n, d: undefined, e: '\ude00' }),
  holes: () => [Object.assign(new Array(3), { 1: undefined }), new Array(300)],
  'an array with a property': () => Object.assign([1, 2], { unit: 'm' }),
  dates: () => [new Date(5), new Date(NaN)],
  'a regular expression': () => Object.assign(/a\/b/giu, { lastIndex: 2 }),
  'a map': () => new Map([[{ key: 1 }, new Set([NaN, 1n])]]),
  'a set': () => new Set(['b', 'a', [1]]),
  'a Buffer': () => Buffer.from('bytes'),
  'other memory': () => [Float64Array.of(1, -0).subarray(1), new DataView(new ArrayBuffer(2))],
  'an error': () => Object.assign(new TypeError('bad', { cause: { at: 1n } }), { code: 'E_BAD' }),
  'an aggregate error': () => new AggregateError([new RowError(1), 'text'], 'several'),
  'an error of a class': () => new RowError(3),
  cycles() {
    const ring = { list: [], map: new Map() };
    ring.list.push(ring, ring.map.set(ring, ring.list));
    return ring;
  },
  'one record twice': () => new Array(2).fill({ a: 1 }),
  'a key named __proto__': () => JSON.parse('{ "__proto__": { "polluted": true }, "a": 1 }'),
  'no prototype': () => Object.assign(Object.create(null), { a: 1 }),
  'hidden and symbol keys': () =>
    Object.defineProperty({ [Symbol.for('a')]: 1 }, 'hidden', { value: 2 }),
  'an instance': () => new Point(1),
  'instances at depth': () => ({
    a: [new Counts([[new Point(1), new Set([Stack.of(new Point(2))])]])],
  }),
});

describe.each(crossings)('%s', (_, mode) => {
  describe.each(routes)('as %s', (_, route) => {
    test.each(makers)('%s', (_, make) => expectArrival(route, make, mode));
  });

  test('instances are of the very same class on both sides', async () => {
    const points = Array.from({ length: 600 }, (_, x) => ({ at: [new Point(x)] }));
    const results = await mode(par(points))
      .map(({ at: [point] }) => [point instanceof Point, new Point(point.double())])
      .collect();
    expect(results).toStrictEqual(points.map((_, x) => [true, new Point(2 * x)]));
  });

  test('holes in the source are undefined items, as in for…of', async () => {
    const source = Object.assign(new Array(600), { 0: 1, 300: 2.5, 599: 3 });
    expect(outline(await mode(par(source)).collect())).toEqual(outline([...source]));
  });

  test("results are of the test's realm, wherever the items were made", async () => {
    const text = `Array.from({ length: 600 }, (_, i) =>
      ({ list: [i], map: new Map([[i, new Date(i)]]), re: /a/, bytes: Uint8Array.of(i) }))`;
    const results = await mode(par(runInNewContext(text)))
      .map(({ list, map, re, bytes }) => ({
        list: [...list],
        map: new Map([[list[0], new Date(map.get(list[0]))]]),
        re: new RegExp(re),
        bytes: Uint8Array.from(bytes),
      }))
      .collect();
    expect(results).toStrictEqual(new Function(`return ${text}`)());
  });

  test.each([16, 100_000])('buffers of %i bytes stay with their owner', async (size) => {
    const filled = () => new Uint8Array(size).fill(7);
    const [source, captured] = [filled(), filled()];
    const items = Array.from({ length: 12 }, () => ({ view: filled(), whole: filled().buffer }));
    await mode(par(source)).collect(Uint8Array);
    // A worker's own copy of a capture must outlast being returned, chunk after chunk.
    const results = await mode(par(items).chunkSize(1))
      .map(({ view, whole }) => [view, new Uint8Array(whole), captured])
      .collect();
    const owned = items.flatMap(({ view, whole }) => [view, new Uint8Array(whole)]);
    for (const bytes of [source, captured, ...owned, ...results.flat()]) {
      expect(Buffer.compare(bytes, filled())).toBe(0);
    }
  });

  test('any items arrive, and come back, as they were', async () => {
    const value = fc.anything({
      maxDepth: 3,
      key: fc.constantFrom('a', 'b', '', '0', '__proto__', 'constructor'),
      stringUnit: fc.constantFrom('a', 'é', '\ud83d', '\ude00'),
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      withSparseArray: true,
      withTypedArray: true,
    });
    const cell = fc.oneof(fc.integer(), fc.double(), fc.string(), value);
    const cells = fc.array(cell, { minLength: 1, maxLength: 4 });
    const wrap = fc.constantFrom(
      (cell) => cell,
      (cell, id) => ({ id, cell }),
      (cell, id) => [id, cell],
      (cell) => new Point(cell),
    );
    const counts = fc.constantFrom(1, 20, 400);
    const property = fc.asyncProperty(cells, wrap, counts, async (cells, wrap, count) => {
      const items = Array.from({ length: count }, (_, i) => wrap(cells[i % cells.length], i));
      const results = await mode(par(items).chunkSize(Math.ceil(count / 5)))
        .map((item) => ({ item, seen: outline(item).join() }))
        .collect();
      const expected = items.map((item) => outline(item).join());
      expect(results.map(({ seen }) => seen)).toEqual(expected);
      expect(results.map(({ item }) => outline(item).join())).toEqual(expected);
    });
    await fc.assert(property, { seed: 3, numRuns: 80 });
  });
});

test('a thrown error keeps its stack, and is an instance of its class', async () => {
  function validate(row) {
    throw new RowError(row);
  }
  const run = range(1)
    .offload()
    .forEach((row) => validate(row));
  await expect(run).rejects.toBeInstanceOf(RowError);
  await expect(run).rejects.toMatchObject({
    stack: expect.stringContaining('at validate'),
    cause: expect.any(TypeError),
  });
});
