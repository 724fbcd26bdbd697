import { createPool, par, range, repeat, sharedArray } from 'pariter';
import { eachMode, reported, working } from '../support/threads.js';

const pool = createPool({ threads: 3 });
afterAll(() => pool.terminate());

describe.each(eachMode)('%s', (_name, mode) => {
  const numbers = (count) => mode(range(count).withPool(pool)).chunkSize(4);

  test('using makes one state for each thread and run', async () => {
    const made = sharedArray(Int32Array, 4);
    const stamped = numbers(400)
      .using((index) => (Atomics.add(made, index, 1), { index, uncopyable: new WeakMap() }))
      .filter((x) => x % 2)
      .skip(1)
      .map((_x, state) => state.index);
    const { result, report } = await reported(stamped, (p) => p.collect(Set));
    for (const index of [...result, ...working(report).map((thread) => thread.index)]) {
      expect(made[index]).toBe(1);
    }
    expect(Math.max(...made)).toBe(1);
  });

  test('every later callback gets the state last, and init may be async', async () => {
    const weighted = numbers(100).using(async () => ({ weight: 2 }));
    const sum = weighted
      .mapAsync(async (x, { weight }) => x * weight)
      .fold(
        ({ weight }) => weight - 2,
        (total, x, { weight }) => total + x * weight,
        (a, b, { weight }) => ((a + b) * weight) / 2,
      );
    expect(await sum).toBe(4 * 4950);
  });

  test('an init that fails rejects the run', async () => {
    const failing = numbers(9).using(() => Promise.reject(new Error('no connection')));
    await expect(failing.map((x, _state) => x).count()).rejects.toThrow('no connection');
  });

  test('usingClone, cloned and repeat give copies', async () => {
    const original = { list: [] };
    await numbers(50)
      .usingClone(original)
      .forEach((x, copy) => copy.list.push(x));
    const grow = (copy) => copy.list.push(0);
    expect(
      await mode(par([original, original]))
        .cloned()
        .map(grow)
        .sum(),
    ).toBe(2);
    expect(await mode(repeat(original, 3)).map(grow).sum()).toBe(3);
    expect(original).toEqual({ list: [] });
  });

  test('mapAsync keeps its order, and reaches but never passes its concurrency', async () => {
    const peaks = await numbers(120)
      .using(() => ({ pending: 0 }))
      .mapAsync(
        async (x, thread) => {
          const pending = ++thread.pending;
          await new Promise((resolve) => setTimeout(resolve, 3 - (x % 3)));
          thread.pending--;
          return [x, pending];
        },
        { concurrency: 3 },
      )
      .unzip();
    expect(peaks[0]).toEqual(await range(120).collect());
    expect(Math.max(...peaks[1])).toBe(3);
  });

  test('the earliest rejection wins, however late it comes', async () => {
    const rejecting = numbers(60).forEachAsync(async (x) => {
      await new Promise((resolve) => setTimeout(resolve, x === 7 ? 30 : 0));
      if (x >= 7) throw new Error(`item ${x}`);
    });
    await expect(rejecting).rejects.toThrow('item 7');
  });

  test('a pipeline runs again, on what its source then holds', async () => {
    const [list, map] = [[1, 2], new Map([['a', 1]])];
    const both = mode(par(list)).chain(par(map).map(([, value]) => value));
    expect(await both.collect()).toEqual([1, 2, 1]);
    list.push(3);
    map.set('b', 9);
    expect(await both.collect()).toEqual([1, 2, 3, 1, 9]);
  });

  test('runs of the same text keep their own captures', async () => {
    const scaled = (factor) =>
      numbers(300)
        .map((x) => x * factor)
        .sum();
    expect(await Promise.all([1, 2, 3, 4].map(scaled))).toEqual(
      [1, 2, 3, 4].map((n) => n * 44_850),
    );
  });
});

test('items that no step changed come back from a worker as the originals', async () => {
  const items = [1, 5, 0].map((rank) => ({ rank }));
  const ranked = par(items)
    .offload()
    .filter((item) => item.rank > 0);
  expect((await ranked.collect()).map((item) => items.indexOf(item))).toEqual([0, 1]);
  expect(await ranked.maxBy((a, b) => a.rank - b.rank)).toBe(items[1]);
  expect((await ranked.collect(Set)).has(items[0])).toBe(true);
});
