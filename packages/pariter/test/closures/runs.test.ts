import { createPool, range } from 'pariter';
import { eachMode } from '../support/threads.js';

const pool = createPool({ threads: 1 });
afterAll(() => pool.terminate());

describe.each(eachMode.filter(([name]) => name !== 'sequential'))('%s', (_name, mode) => {
  /** The same texts on every call, with other data. `using` makes the caller rebuild them too. */
  function scaled(factor: number, signal = new AbortController().signal) {
    const table = Array.from({ length: 8 }, (_, i) => i * factor);
    const lookUp = (i: number) => table[i];
    return mode(range(8).withPool(pool).chunkSize(1).withSignal(signal))
      .using(() => 0)
      .map((i) => lookUp(i) + factor);
  }
  const expected = (factor: number) => Array.from({ length: 8 }, (_, i) => (i + 1) * factor);

  test('runs that follow each other have their own captures', async () => {
    for (const factor of [1, 2, 3])
      expect(await scaled(factor).collect()).toEqual(expected(factor));
  });

  test('runs that overlap have their own captures', async () => {
    const factors = [1, 2, 3, 4, 5];
    const results = await Promise.all(factors.map((factor) => scaled(factor).collect()));
    expect(results).toEqual(factors.map(expected));
  });

  test('a run that is paused keeps its captures while others come and go', async () => {
    const items = [];
    for await (const item of scaled(7)) {
      items.push(item);
      expect(await scaled(item).collect()).toEqual(expected(item));
    }
    expect(items).toEqual(expected(7));
  });

  test('a run that starts as another is aborted has its own captures', async () => {
    const controller = new AbortController();
    const reason = new Error('no longer wanted');
    const aborted = scaled(1, controller.signal)
      .cycle()
      .count()
      .catch((error) => error);
    controller.abort(reason);
    expect(await scaled(2).collect()).toEqual(expected(2));
    expect(await aborted).toBe(reason);
  });
});

test('a helper that outlives its run keeps its captures', async () => {
  const store = (table: number[]) => {
    const first = () => table[0];
    return range(1)
      .withPool(pool)
      .offload()
      .map(() => (process.getBuiltinModule('node:os').kept ??= []).push(first))
      .collect();
  };
  await store([1]);
  await store([2]);
  const kept = await pool.spawnCompute(() =>
    process.getBuiltinModule('node:os').kept.map((fn) => fn()),
  );
  expect(kept).toEqual([1, 2]);
});
