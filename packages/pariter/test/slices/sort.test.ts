import fc from 'fast-check';
import { ParamsError, parSlice, sharedArray } from 'pariter';
import { reported, working } from '../support/threads.js';
import { eachPlace, formsFor, meeting, places, upTo } from './support.js';

/** A fixed sequence that looks random, from 0 up to 1. */
const random = (i) => (Math.imul(i ^ Math.imul(i >>> 3, 0x85ebca6b), 0x9e3779b1) >>> 0) / 2 ** 32;
const byValue = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
/** Small sizes give a short array many runs and buckets. */
const taskSizes = fc.constantFrom(0, 1, 2, 3, 7, 20);
const listOf = (item) => fc.array(item, { maxLength: 80, size: 'max' });
const awkward = [NaN, 0, -0, Infinity, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE];
const doubles = fc.oneof(fc.double(), fc.nat(5), fc.constantFrom(...awkward));

/** Unlike `toEqual`, this is quick on long arrays and tells equal records apart. */
function expectSame(actual, expected) {
  expect(actual.length).toBe(expected.length);
  expect(expected.findIndex((item, i) => !Object.is(item, actual[i]))).toBe(-1);
}

describe.each(eachPlace)('%s', (name, place) => {
  const sliceOf = (array, taskSize = 0) => place(parSlice(array)).chunkSize(taskSize);
  const check = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 3, numRuns: 25 });

  test("numbers take the order of a typed array's own sort", async () => {
    const forms = fc.constantFrom(
      ...[Float64Array, Float32Array, Int32Array, Uint8ClampedArray, Buffer].map(
        (type) => (items) => type.from(items),
      ),
      ...formsFor(name, { shared: (items) => sharedArray(Float64Array, items) }).map(([, f]) => f),
      (items) => [...items],
    );
    await check(listOf(doubles), forms, taskSizes, async (items, form, taskSize) => {
      const array = form(items);
      const expected = Float64Array.from(array).sort();
      expect(await sliceOf(array, taskSize).sort()).toBe(array);
      expectSame(array, expected);
    });
  });

  test('bigints that round to one double are told apart', async () => {
    const bigints = fc.oneof(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.bigInt(2n ** 62n, 2n ** 62n + 9n),
    );
    const types = fc.constantFrom(BigInt64Array, BigUint64Array, Array);
    await check(listOf(bigints), types, taskSizes, async (items, type, taskSize) => {
      expectSame(await sliceOf(type.from(items), taskSize).sort(), type.from(items).sort(byValue));
    });
  });

  test('strings go by code unit, and undefined last', async () => {
    const items = listOf(
      fc.option(fc.string({ unit: 'binary', maxLength: 2 }), { nil: undefined }),
    );
    await check(items, taskSizes, async (strings, taskSize) => {
      expectSame(await sliceOf([...strings], taskSize).sort(), strings.toSorted());
    });
  });

  test("sortBy and sortByKey are stable, and keep the array's own objects", async () => {
    const keyMakers = fc.constantFrom(
      ({ rank }) => rank,
      ({ rank }) => `#${rank}`,
      ({ rank }) => BigInt(rank),
      ({ rank }) => new Date(rank),
      ({ rank }) => [rank > 2, rank % 3],
    );
    await check(listOf(fc.nat(5)), keyMakers, taskSizes, async (ranks, keyOf, taskSize) => {
      const records = ranks.map((rank) => ({ rank }));
      const byRank = (a, b) => a.rank - b.rank;
      expectSame(await sliceOf([...records], taskSize).sortBy(byRank), records.toSorted(byRank));
      expectSame(await sliceOf([...records], taskSize).sortByKey(keyOf), records.toSorted(byRank));
    });
  });

  test('as keys, 0 and -0 tie, and NaN is last', async () => {
    await check(listOf(doubles), taskSizes, async (keys, taskSize) => {
      const expected = upTo(keys.length).sort(
        (i, j) => Number.isNaN(keys[i]) - Number.isNaN(keys[j]) || byValue(keys[i], keys[j]),
      );
      const sorted = await sliceOf(upTo(keys.length), taskSize).sortByKey((i) => keys[i]);
      expectSame(sorted, expected);
    });
  });

  test('a typed array takes a comparator or a key', async () => {
    const numbers = () => Int32Array.from(upTo(50));
    expectSame(await sliceOf(numbers(), 7).sortBy((a, b) => b - a), numbers().reverse());
    expectSame(
      await sliceOf(numbers(), 7).sortByKey((x) => x % 3),
      numbers().sort((a, b) => (a % 3) - (b % 3)),
    );
  });

  test('a comparator that contradicts itself loses no item', async () => {
    for (const compare of [() => -1, () => 1, () => NaN, (a, b) => random(31 * a + b) - 0.5]) {
      const shuffled = await sliceOf(upTo(300), 20).sortBy(compare);
      expectSame(shuffled.sort(byValue), upTo(300));
    }
  });

  test('a failure leaves the array as it was', async () => {
    const array = upTo(200).reverse();
    const refuse = (x) => {
      if (x === 77) throw new RangeError('not 77');
      return x;
    };
    await expect(sliceOf(array, 9).sortBy((a, b) => refuse(a) - refuse(b))).rejects.toThrow('77');
    await expect(sliceOf(array, 9).sortByKey(refuse)).rejects.toThrow('not 77');
    await expect(sliceOf(array, 9).sortByKey((x) => (x % 2 ? x : `${x}`))).rejects.toThrow(
      'no natural order',
    );
    await expect(sliceOf(array).sortBy(async (a, b) => a - b)).rejects.toThrow('promise');
    await expect(sliceOf(array).sortBy((a, b) => a > b)).rejects.toThrow('must return a number');
    expectSame(array, upTo(200).reverse());
  });
});

const shapes = {
  uniform: random,
  ascending: (i) => i,
  descending: (i) => -i,
  constant: () => 1,
  'few values': (i) => Math.floor(random(i) * 5),
  'many ties': (i) => Math.floor(random(i) * 3000),
  sawtooth: (i) => i % 1024,
  'all magnitudes': (i) => (i % 2 ? 1 : -1) * 2 ** (2000 * random(i) - 1000),
  'one outlier': (i) => (i === 5 ? 1e300 : random(i)),
  'some infinite': (i) => (i % 50 === 0 ? Infinity : random(i)),
};

test.each(Object.entries(shapes))('a long array that is %s', async (_name, valueAt) => {
  const values = Float64Array.from({ length: 140_000 }, (_, i) => valueAt(i));
  expectSame(await places.offloaded(parSlice(values.slice())).sort(), values.toSorted());

  const compare = (i, j) => byValue(values[i], values[j]);
  const indices = () => places.auto(parSlice(upTo(values.length)));
  const expected = upTo(values.length).sort(compare);
  expectSame(await indices().sortByKey((i) => values[i]), expected);
  expectSame(await indices().sortBy(compare), expected);
});

test('the caller and a worker share a sort', async () => {
  const [array, meet] = [upTo(2000).map(random), meeting()];
  const expected = array.toSorted(byValue);
  const { report } = await reported(places.auto(parSlice(array)).chunkSize(250), (slice) =>
    slice.sortBy((a, b) => (meet(), a - b)),
  );
  expectSame(array, expected);
  expect(working(report).length).toBeGreaterThan(1);
});

test('sortByKey asks for each key once', async () => {
  const calls = sharedArray(Int32Array, 500);
  await places
    .offloaded(parSlice(upTo(500)))
    .chunkSize(50)
    .sortByKey((i) => (Atomics.add(calls, i, 1), -i));
  expect(new Set(calls)).toEqual(new Set([1]));
});

test('a sort reads its captured variables once', async () => {
  let direction = -1;
  const sorting = parSlice(upTo(50_000)).sortBy((a, b) => direction * (a - b));
  direction = 1;
  expectSame(await sorting, upTo(50_000).reverse());
});

test('progress is in items of the array', async () => {
  const told = [];
  const slice = places.auto(parSlice(Float64Array.from(upTo(100_000), random))).chunkSize(1000);
  await slice.onProgress((progress) => told.push(progress)).sort();
  const counts = told.map(({ done }) => done);
  expect(counts).toEqual(counts.toSorted(byValue));
  expect(counts[0]).toBeLessThan(100_000);
  expect(told.at(-1)).toEqual({ done: 100_000, total: 100_000 });
});

test.each(['offloaded', 'offloaded by messages'])('an abort loses no number: %s', async (place) => {
  const array = Float64Array.from(upTo(300_000), (i) => random(i) + 1);
  const [expected, controller] = [array.toSorted(), new AbortController()];
  const slice = places[place](parSlice(array)).chunkSize(1000);
  const sorting = slice.withSignal(controller.signal).sort();
  while (array[0] !== expected[0]) await new Promise(setImmediate);
  controller.abort('enough');
  await expect(sorting).rejects.toBe('enough');
  expectSame(array.sort(), expected);
});

test('what has no order of its own is refused, with the fix', async () => {
  expect(() => parSlice([2, 1]).sort(byValue)).toThrow(ParamsError);
  expect(() => parSlice([2, 1]).sortBy((x) => -x)).toThrow('Use sortByKey');
  await expect(parSlice([{}, {}]).sort()).rejects.toThrow(/Use sortByKey/);
});
