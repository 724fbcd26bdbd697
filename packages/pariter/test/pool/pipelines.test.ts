import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { par, PoolClosedError, QueueFullError, range, WorkerCrashError } from 'pariter';
import {
  arrived,
  failure,
  newLatch,
  open,
  runners,
  testPool,
  until,
  waitAt,
  words,
} from './support.js';

const thisThread = () => process.getBuiltinModule('node:worker_threads').threadId;

/** A run on the pool's workers that ends only by its signal. */
function endless(pool, signal) {
  const run = range(2 ** 50)
    .withPool(pool)
    .withSignal(signal)
    .offload();
  return failure(run.find((n) => Math.sqrt(n) < 0));
}

describe.each(runners)('with %s', (_, runner) => {
  test('pipelines run on workers', async () => {
    const rows = Array.from({ length: 3000 }, (_, id) => ({ id, name: `row ${id}` }));
    const offset = 5;
    const label = (row) => `${row.name}:${row.id + offset}`;
    const pool = testPool({ runner });
    const on = (pipeline) => pipeline.withPool(pool).offload();
    expect(await on(par(rows)).map(label).collect()).toEqual(rows.map(label));
    expect(await on(par(Float64Array.from(rows, ({ id }) => id))).sum()).toBe(4_498_500);
    expect(await on(range(2 ** 45)).find((n) => n > 5000)).toBe(5001);
    expect(await on(range(10)).map(thisThread).collect()).not.toContain(thisThread());
  });

  test('short work is not stuck behind an endless pipeline on the only worker', async () => {
    const pool = testPool({ runner, threads: 1 });
    const controller = new AbortController();
    const long = endless(pool, controller.signal);
    expect(await pool.spawnCompute(() => 'task')).toBe('task');
    expect(await range(100).withPool(pool).offload().sum()).toBe(4950);
    controller.abort('enough');
    expect(await long).toBe('enough');
  });

  test('tasks still run on workers that many endless pipelines share', async () => {
    const pool = testPool({ runner });
    const controller = new AbortController();
    const long = Array.from({ length: 8 }, () => endless(pool, controller.signal));
    for (let n = 0; n < 10; n++) expect(await pool.spawnCompute(() => n)).toBe(n);
    controller.abort();
    await Promise.all(long);
  });

  test('pipelines nest in tasks and callbacks on one thread', async () => {
    const pool = testPool({ runner, threads: 1 });
    const sums = range(4)
      .withPool(pool)
      .offload()
      .mapAsync((n) => range(n).sum());
    expect(await sums.collect()).toEqual([0, 0, 1, 3]);
    expect(
      await pool.spawnCompute(() =>
        range(10)
          .withPool(pool)
          .offload()
          .map((n) => n * n)
          .sum(),
      ),
    ).toBe(285);
    expect(pool.stats().workersStarted).toBe(1);
  });

  test('a worker stuck in an aborted item is replaced, and its other work goes on', async () => {
    const pool = testPool({ runner, threads: 1 });
    const printed = jest.spyOn(process.stdout, 'write').mockImplementation(() => true);
    const controller = new AbortController();
    const stuck = range(1)
      .withPool(pool)
      .withSignal(controller.signal)
      .offload()
      .forEach(() => {
        console.log('spinning');
        for (;;);
      });
    await until(() => printed.mock.calls.some(([text]) => text === 'spinning\n'));
    printed.mockRestore();
    const others = [range(100).withPool(pool).offload().sum(), pool.spawnCompute(() => 1)];
    controller.abort('stop');
    expect(await failure(stuck)).toBe('stop');
    expect(await Promise.all(others)).toEqual([4950, 1]);
    expect(pool.stats().workersLost).toBe(1);
  });

  test('a crash in one run spares a run that was under way on the same worker', async () => {
    const pool = testPool({ runner, threads: 1 });
    const slowly = (n) => {
      for (const end = performance.now() + 0.5; performance.now() < end;);
      return n;
    };
    const on = (pipeline) => pipeline.withPool(pool).offload().chunkSize(1).map(slowly);
    const spared = on(range(300)).collect();
    const crashed = on(range(300)).forEach((n) => n === 50 && process.exit(1));
    expect(await failure(crashed)).toBeInstanceOf(WorkerCrashError);
    expect(await spared).toEqual(Array.from({ length: 300 }, (_, n) => n));
  });
});

test("a task moves away from a worker that is deep in a pipeline's item", async () => {
  const pool = testPool();
  const [item, task] = [newLatch(), newLatch()];
  const run = range(1)
    .withPool(pool)
    .offload()
    .numThreads(2)
    .forEach(() => waitAt(item));
  await arrived(item);
  const first = pool.spawnCompute(() => waitAt(task));
  await arrived(task);
  const second = pool.spawnCompute(() => 'moved');
  open(task);
  expect(await second).toBe('moved');
  open(item);
  await Promise.all([run, first]);
});

test('install holds across await, nests, and does not leak out', async () => {
  const [outer, inner] = [testPool({ threads: 1 }), testPool({ threads: 1 })];
  const [outerId, innerId] = await Promise.all(
    [outer, inner].map((p) => p.spawnCompute(thisThread)),
  );
  const where = () => range(1).offload().map(thisThread).first();
  const inside = outer.install(async () => {
    await turn();
    return [await where(), await inner.install(where), await where()];
  });
  const outside = await where();
  expect(await inside).toEqual([outerId, innerId, outerId]);
  expect([outerId, innerId]).not.toContain(outside);
});

test('each run keeps the async context of its own call', async () => {
  const request = new AsyncLocalStorage();
  const pool = testPool();
  const contextsOf = async (id) => {
    const seen = new Set();
    const note = () => void seen.add(request.getStore());
    const run = range(40).withPool(pool).offload().onProgress(note).onReport(note);
    await request.run(id, () => run.sum());
    return [...seen];
  };
  expect(await Promise.all(['a', 'b', 'c'].map(contextsOf))).toEqual([['a'], ['b'], ['c']]);
});

test("a pipeline nested on the caller uses its parent's pool, even a full or closing one", async () => {
  const pool = testPool({ threads: 1, maxQueue: 0 });
  const workerId = await pool.spawnCompute(thisThread);
  const outer = range(3)
    .withPool(pool)
    .numThreads(1)
    .mapAsync(async () => {
      await turn();
      return range(1).offload().map(thisThread).first();
    })
    .collect();
  expect(await failure(range(3).withPool(pool).sum())).toBeInstanceOf(QueueFullError);
  await pool.shutdown();
  expect(await outer).toEqual([workerId, workerId, workerId]);
});

test('runs share one listener on their signal, and leave none', async () => {
  const pool = testPool();
  const controller = new AbortController();
  const runs = Array.from({ length: 15 }, () => endless(pool, controller.signal));
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
  controller.abort('stop');
  expect(new Set(await Promise.all(runs))).toEqual(new Set(['stop']));
  expect(getEventListeners(controller.signal, 'abort')).toHaveLength(0);
});

test('a worker that dies in an async using() fails the run, and the state is not made again', async () => {
  const pool = testPool({ threads: 1 });
  const made = words();
  const run = range(5)
    .withPool(pool)
    .offload()
    .using(() => new Promise(() => (Atomics.add(made, 0, 1), setTimeout(process.exit, 20, 1))));
  // With other work to explain the crash, a run that looked idle would be moved to the next worker.
  const waiting = pool.spawnCompute(() => new Promise(() => {}));
  const errors = await Promise.all([run.forEach(() => {}), waiting].map(failure));
  for (const error of errors) expect(error).toBeInstanceOf(WorkerCrashError);
  expect(made[0]).toBe(1);
});

test('pipelines count against maxQueue, and end with their pool', async () => {
  const pool = testPool({ threads: 1, maxQueue: 0 });
  const long = endless(pool, new AbortController().signal);
  expect(pool.tasksInFlight).toBe(1);
  expect(await failure(range(3).withPool(pool).sum())).toBeInstanceOf(QueueFullError);
  await pool.terminate();
  expect(await long).toBeInstanceOf(PoolClosedError);
  expect(await failure(range(3).withPool(pool).sum())).toBeInstanceOf(PoolClosedError);
});
