import {
  ChunkSize,
  createPool,
  NumThreads,
  par,
  ParamsError,
  range,
  repeat,
  sequentialRunner,
  sharedArray,
} from 'pariter';
import { eachMode, mixed, reported, working } from '../support/threads.js';

const pool = createPool({ threads: 5 });
afterAll(() => pool.terminate());

const total = (report, field) => report.threads.reduce((sum, thread) => sum + thread[field], 0);

describe('a bad value throws at the call', () => {
  const p = range(3);
  test.each([
    ['numThreads(-1)', () => p.numThreads(-1)],
    ['numThreads(1.5)', () => p.numThreads(1.5)],
    ["numThreads('4')", () => p.numThreads('4')],
    ['numThreads()', () => p.numThreads()],
    ['NumThreads.max(0)', () => NumThreads.max(0)],
    ['chunkSize(NaN)', () => p.chunkSize(NaN)],
    ['chunkSize(NumThreads.max(2))', () => p.chunkSize(NumThreads.max(2))],
    ['withMinLen(0)', () => p.withMinLen(0)],
    ['crossed bounds', () => p.withMinLen(9).withMaxLen(8)],
    ['byUniformBlocks(0)', () => p.byUniformBlocks(0)],
    ["iterationOrder('any')", () => p.iterationOrder('any')],
    ['withPool({})', () => p.withPool({})],
    ['withRunner()', () => p.withRunner()],
    ['withSignal(controller)', () => p.withSignal(new AbortController())],
    ['onReport(null)', () => p.onReport(null)],
    ['map(3)', () => p.map(3)],
    ['take(-1)', () => p.take(-1)],
    ['stepBy(0)', () => p.stepBy(0)],
    ['chunks(0)', () => p.chunks(0)],
    ['zip(5)', () => p.zip(5)],
    ['concurrency: 0', () => p.mapAsync(async (x) => x, { concurrency: 0 })],
    ['a misspelt option', () => p.mapAsync(async (x) => x, { concurency: 2 })],
    ['collect(Object)', () => p.collect(Object)],
    ['collectInto(null)', () => p.collectInto(null)],
    ['par(null)', () => par(null)],
    ['par(promise)', () => par(Promise.resolve([]))],
    ['range(NaN)', () => range(NaN)],
    ['range(0, 1, 0)', () => range(0, 1, 0)],
    ['range(2 ** 53)', () => range(2 ** 53)],
    ['repeat(1, -1)', () => repeat(1, -1)],
    ['sharedArray(Array, 1)', () => sharedArray(Array, 1)],
  ])('%s', (_name, call) => expect(call).toThrow(ParamsError));

  test('a string points to parString', () => expect(() => par('abc')).toThrow(/parString/));
});

test('params() gives the settings, and setting one leaves the pipeline as it was', () => {
  const plain = range(3);
  const tuned = plain.numThreads(1).map(String).chunkSize(8).iterationOrder('arbitrary');
  expect(tuned.params()).toEqual({
    numThreads: NumThreads.sequential,
    chunkSize: ChunkSize.exact(8),
    iterationOrder: 'arbitrary',
    isSequential: true,
  });
  expect(plain.params()).toEqual(
    tuned.numThreads(0).chunkSize(0).iterationOrder('ordered').params(),
  );
  expect(plain.params().numThreads).toEqual(NumThreads.Auto);
});

describe('threads', () => {
  test('small work starts no thread', async () => {
    const idle = createPool({ threads: 2 });
    const small = range(100)
      .withPool(idle)
      .map((x) => x + 1);
    const { report } = await reported(small, (p) => p.sum());
    expect(report.threads).toMatchObject([{ index: 0, isCaller: true, items: 100 }]);
    expect(idle.stats().workers).toBe(0);
    await idle.terminate();
  });

  test('slow work is shared by the caller and a worker', async () => {
    const { report } = await reported(mixed(range(2000)), (p) => p.count());
    expect(working(report).map((thread) => thread.isCaller)).toEqual([true, false]);
    expect(total(report, 'items')).toBe(2000);
    expect(report.decision).toMatch(/Used \d+ workers? and the calling thread/);
  });

  test.each([2, 3, 6])('numThreads(%i) uses that many if all are needed', async (count) => {
    const arrived = sharedArray(Int32Array, 1);
    const meeting = range(4000).map(() => {
      // Slow until every thread has come, and so has taken an item.
      if (Atomics.load(arrived, 0) < count) Atomics.wait(arrived, 0, Atomics.load(arrived, 0), 20);
    });
    const counted = meeting
      .using(() => ({ isNew: true }))
      .inspect((_item, thread) => {
        if (thread.isNew) Atomics.add(arrived, 0, 1);
        thread.isNew = false;
      });
    const { report } = await reported(counted.withPool(pool).numThreads(count), (p) => p.count());
    expect(working(report)).toHaveLength(count);
  });

  test('offload() runs no callback on the caller, not even to merge', async () => {
    const onCaller = sharedArray(Int32Array, 1);
    const add = (a, b) => {
      if (process.getBuiltinModule('node:worker_threads').isMainThread) onCaller[0] = 1;
      return a + b;
    };
    const numbers = range(500).withPool(pool).chunkSize(3).offload();
    expect(await numbers.reduce(add)).toBe(124_750);
    expect(await numbers.scan(add).last()).toBe(124_750);
    expect(await numbers.take(0).fold(() => add(1, 1), add, add)).toBe(2);
    expect(onCaller[0]).toBe(0);
  });

  test.each([
    ['numThreads(1)', (p) => p.numThreads(1)],
    ['sequentialRunner', (p) => p.withRunner(sequentialRunner)],
  ])('%s is a plain loop over the original functions', (_name, alone) => {
    const seen = [];
    const done = alone(range(50_000)).forEach((x) => seen.push(x));
    expect(seen).toHaveLength(50_000);
    return done;
  });

  test('the event loop runs while the caller works', async () => {
    const ticked = sharedArray(Int32Array, 1);
    setTimeout(() => Atomics.store(ticked, 0, 1));
    expect(await range(2 ** 45).any(() => Atomics.load(ticked, 0) === 1)).toBe(true);
  });
});

describe.each(eachMode.slice(1))('chunks, %s', (_name, mode) => {
  const chunksOf = async (tune) => {
    const { report } = await reported(tune(mode(range(1000).withPool(pool))), (p) => p.count());
    return total(report, 'chunks');
  };

  test('an exact size is kept', async () =>
    expect(await chunksOf((p) => p.chunkSize(7))).toBe(143));

  test('bounds are kept', async () => {
    expect(await chunksOf((p) => p.chunkSize(ChunkSize.min(300)))).toBeLessThanOrEqual(4);
    expect(await chunksOf((p) => p.withMinLen(300))).toBeLessThanOrEqual(4);
    expect(await chunksOf((p) => p.withMaxLen(5))).toBeGreaterThanOrEqual(200);
  });

  test('a block starts only when the one before is done', async () => {
    const done = sharedArray(Int32Array, 1);
    const early = mode(range(200).withPool(pool))
      .byUniformBlocks(16)
      .filter((i) => Atomics.add(done, 0, 1) < i - (i % 16));
    expect(await early.collect()).toEqual([]);
    expect(done[0]).toBe(200);
  });

  test('every item runs exactly once, on more threads than cores', async () => {
    const runs = sharedArray(Int32Array, 30_000);
    const visit = (i) => Atomics.add(runs, i, 1);
    const plain = Array.from(runs, (_, i) => i);
    await mode(range(runs.length)).withPool(pool).numThreads(6).chunkSize(1).forEach(visit);
    await mode(par(plain)).withPool(pool).numThreads(6).chunkSize(9).forEach(visit);
    expect(new Set(runs)).toEqual(new Set([2]));
  });

  test("'arbitrary' loses no item", async () => {
    const items = await mode(range(3000)).iterationOrder('arbitrary').chunkSize(5).collect();
    expect(items.sort((a, b) => a - b)).toEqual(await range(3000).collect());
  });
});

describe.each(eachMode)('progress, %s', (_name, mode) => {
  const progressOf = async (pipeline) => {
    const calls = [];
    await mode(pipeline)
      .filter((x) => x % 2)
      .onProgress((progress) => calls.push(progress))
      .count();
    expect(calls.map(({ done }) => done)).toEqual(
      calls.map(({ done }) => done).sort((a, b) => a - b),
    );
    return calls.at(-1);
  };

  test('the last call has the final count', async () => {
    expect(await progressOf(range(5000))).toEqual({ done: 5000, total: 5000 });
    expect(await progressOf(range(0))).toEqual({ done: 0, total: 0 });
    expect(await progressOf(par(Array(70).keys()))).toEqual({ done: 70, total: undefined });
  });

  test('a listener that throws rejects the run', async () => {
    const throwing = () => {
      throw new Error('listener');
    };
    await expect(mode(range(9)).onProgress(throwing).count()).rejects.toThrow('listener');
    await expect(mode(range(9)).onReport(throwing).count()).rejects.toThrow('listener');
  });
});
