import fc from 'fast-check';
import { createPool, par, range, sharedArray } from 'pariter';
import { eachMode } from '../support/threads.js';

const pool = createPool({ threads: 3 });
afterAll(() => pool.terminate());

/** Numbers of very different sizes, whose sum shows any change in the order of adding. */
const wobble = (i) => Math.sin(i) * 10 ** (i % 17);

describe('a float total has one bit pattern under every setting', () => {
  const floats = Array.from({ length: 5000 }, (_, i) => wobble(i));
  const run = fc.tuple(
    fc.constantFrom(...eachMode),
    fc.nat(1500),
    fc.constantFrom('ordered', 'arbitrary'),
  );

  test.each([
    ['sum', (mode) => mode(range(5000)).map(wobble).sum()],
    [
      'sum after filter',
      (mode) =>
        mode(par(floats))
          .filter((x) => x > -1e9)
          .sum(),
    ],
    [
      'sum after flatMap',
      (mode) =>
        mode(range(3000))
          .flatMap((i) => [wobble(i), i / 7])
          .sum(),
    ],
    ['sum of a stream', (mode) => mode(par(floats.values())).sum()],
    [
      'sum after mapAsync',
      (mode) =>
        mode(range(1500))
          .mapAsync(async (i) => wobble(i))
          .sum(),
    ],
    [
      'product',
      (mode) =>
        mode(range(5000))
          .map((i) => 1 + Math.sin(i) / 9)
          .product(),
    ],
  ])('%s', async (_name, totalOf) => {
    const expected = await totalOf((p) => p.numThreads(1));
    const property = fc.asyncProperty(run, async ([[, mode], chunkSize, order]) => {
      const tuned = (p) => mode(p.withPool(pool).chunkSize(chunkSize).iterationOrder(order));
      expect(await totalOf(tuned)).toBe(expected);
    });
    await fc.assert(property, { seed: 7, numRuns: 25 });
  });

  test('which is close to the loop', async () => {
    const loop = floats.reduce((a, b) => a + b);
    expect((await par(sharedArray(Float64Array, floats)).offload().sum()) / loop).toBeCloseTo(1, 9);
  });
});

describe.each(eachMode)('%s', (_name, mode) => {
  const of = (items) => mode(par(items)).chunkSize(1);

  test('no items', async () => {
    const none = of([]);
    const answers = [none.sum(), none.product(), none.min(), none.reduce(Math.max), none.last()];
    expect(await Promise.all(answers)).toEqual([0, 1, undefined, undefined, undefined]);
  });

  test('bigints add, but not with numbers or strings', async () => {
    expect(await of([2n ** 70n, 1n, 2n]).sum()).toBe(2n ** 70n + 3n);
    await expect(of([1n, 2]).sum()).rejects.toThrow(/both numbers and bigints/);
    await expect(of([1, '2']).sum()).rejects.toThrow(/numbers or bigints/);
  });

  test('NaN propagates as in Math.max', async () => {
    for (const items of [
      [NaN, 1, 2],
      [1, NaN, 2],
      [1, 2, NaN],
    ]) {
      expect([await of(items).min(), await of(items).max()]).toEqual([NaN, NaN]);
    }
  });

  test('ties go to the first item', async () => {
    const items = [1, 5, 0, 5, 0, 5].map((rank, id) => ({ rank, id }));
    expect(await of(items).maxByKey((item) => item.rank)).toEqual(items[1]);
    expect(await of(items).minBy((a, b) => a.rank - b.rank)).toEqual(items[2]);
  });

  test('positions are right past 2 ** 32', async () => {
    const far = mode(range(2 ** 40)).skip(2 ** 33);
    expect(await far.take(2).collect()).toEqual([2 ** 33, 2 ** 33 + 1]);
    expect(await far.enumerate().nth(2 ** 34)).toEqual([2 ** 34, 3 * 2 ** 33]);
    expect(await far.stepBy(2 ** 38).count()).toBe(4);
    expect(await range(Number.MAX_SAFE_INTEGER).last()).toBe(Number.MAX_SAFE_INTEGER - 1);
  });

  test('sequences compare item by item', async () => {
    const left = of([1, 2, 3]);
    const orders = [
      [1, 2, 3],
      [1, 2],
      [1, 3],
      [1, NaN],
    ].map((right) => left.partialCmp(right));
    expect(await Promise.all(orders)).toEqual([0, 1, -1, undefined]);
    const tests = ['eq', 'ne', 'lt', 'le', 'gt', 'ge'].map((name) => left[name](range(1, 5)));
    expect(await Promise.all(tests)).toEqual([false, true, true, true, false, false]);
  });
});

test('a range holds what a loop would compute', async () => {
  const bound = fc.integer({ min: -60, max: 60 }).map((n) => n / 10);
  const step = bound.filter((n) => n !== 0);
  const property = fc.asyncProperty(bound, bound, step, async (start, end, by) => {
    const expected = [];
    for (let x; (x = start + expected.length * by), by > 0 ? x < end : x > end;) expected.push(x);
    expect(await range(start, end, by).collect()).toEqual(expected);
    expect(range(start, end, by).len()).toBe(expected.length);
  });
  await fc.assert(property, { seed: 3, numRuns: 300 });
});
