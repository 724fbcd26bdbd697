import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { createPool, ParamsError, range, sequentialRunner, TimeoutError } from 'pariter';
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

const upTo = (n) => Array.from({ length: n }, (_, i) => i);
const threadId = () => process.getBuiltinModule('node:worker_threads').threadId;
const spin = (ms) => {
  for (const end = Date.now() + ms; Date.now() < end;);
};

test('bad options are refused at the call', () => {
  for (const options of [
    { timeoutMs: 0 },
    { timeoutMs: '1' },
    { timeoutMs: NaN },
    { priority: NaN },
    { priority: 'high' },
  ]) {
    expect(() => testPool().spawnCompute(() => 1, options)).toThrow(ParamsError);
  }
  for (const recycleAfter of [5, { tasks: 0 }, { tasks: 1.5 }, { heapMb: -1 }, { task: 1 }]) {
    expect(() => createPool({ recycleAfter })).toThrow(ParamsError);
  }
});

describe.each(runners)('with %s', (_name, runner) => {
  test('timeoutMs ends a task that never would, and the pool goes on', async () => {
    const pool = testPool({ runner, threads: 1 });
    for (const endless of [() => spin(Infinity), () => new Promise(() => {})]) {
      expect(await failure(pool.spawnCompute(endless, { timeoutMs: 50 }))).toBeInstanceOf(
        TimeoutError,
      );
    }
    expect(await pool.spawnOn(0, () => sleep(20, 'in time'), { timeoutMs: 2 ** 40 })).toBe(
      'in time',
    );
  });

  test('timeoutMs counts neither the queue nor the start of a worker', async () => {
    const pool = testPool({ runner, threads: 1 });
    const tasks = [
      pool.spawnCompute(() => spin(900)),
      pool.spawnCompute(() => 'ran', { timeoutMs: 500 }),
    ];
    expect(await Promise.all(tasks)).toEqual([undefined, 'ran']);
  });

  test('recycleAfter.tasks gives no worker more than that, and loses none', async () => {
    const pool = testPool({ runner, recycleAfter: { tasks: 4 } });
    const results = await Promise.all(
      upTo(30).map((n) =>
        n % 5
          ? pool.spawnCompute(async () => [n, threadId()])
          : pool.spawnOn(1, () => [n, threadId()]),
      ),
    );
    expect(results.map(([n]) => n)).toEqual(upTo(30));
    for (const [, thread] of results)
      expect(results.filter((each) => each[1] === thread).length).toBeLessThanOrEqual(4);
    expect(pool.stats()).toMatchObject({ workersLost: 0, completed: 30 });
  });

  test('a recycled worker finishes its pipeline, and tasks do not wait for that', async () => {
    const pool = testPool({ runner, threads: 1, recycleAfter: { tasks: 1 } });
    const threads = new Set();
    for await (const thread of range(5000).map(threadId).withPool(pool).offload()) {
      if (threads.size === 0) expect(await pool.spawnCompute(threadId)).not.toBe(thread);
      threads.add(thread);
    }
    expect(threads.size).toBe(1);
    await until(() => pool.stats().workers === 0);
  });
});

test('recycleAfter.heapMb replaces a worker that leaks, and only that', async () => {
  const pool = testPool({ threads: 1, recycleAfter: { heapMb: 60 } });
  const leak = () => {
    Reflect.set(process.getBuiltinModule('node:os'), 'leaked', new Array(1e7).fill(0.5));
    return threadId();
  };
  const [a, b, c, d] = await Promise.all(
    [threadId, threadId, leak, threadId].map((fn) => pool.spawnCompute(fn)),
  );
  expect([a === b, b === c, c === d]).toEqual([true, true, false]);
});

test('timeoutMs holds on the calling thread too', async () => {
  const pool = testPool({ runner: sequentialRunner });
  expect(await failure(pool.spawnCompute(() => spin(30), { timeoutMs: 5 }))).toBeInstanceOf(
    TimeoutError,
  );
  let given;
  const waiting = pool.spawnAsync((signal) => sleep(1e6, 0, { signal: (given = signal) }), {
    timeoutMs: 5,
  });
  expect([await failure(waiting), given.aborted]).toEqual([expect.any(TimeoutError), true]);
});

describe('priority', () => {
  const priorities = fc.array(fc.constantFrom(-Infinity, -1, 0, undefined, 0.5, 3), {
    maxLength: 14,
  });
  /** Higher first, and in the order of the calls among equals. */
  const expected = (list) =>
    upTo(list.length).sort((a, b) => Math.sign((list[b] ?? 0) - (list[a] ?? 0)) || 0);
  const holds = (run) =>
    fc.assert(
      fc.asyncProperty(priorities, async (list) => expect(await run(list)).toEqual(expected(list))),
      { seed: 1, numRuns: 40 },
    );

  test('decides which waiting task a worker starts next, pinned or not', () => {
    const pool = testPool({ threads: 1 });
    return holds(async (list) => {
      const [latch, turn] = [newLatch(), words()];
      const blocker = pool.spawnCompute(() => waitAt(latch));
      await arrived(latch);
      const take = () => Atomics.add(turn, 0, 1);
      const tasks = list.map((priority) =>
        priority === 0.5
          ? pool.spawnOn(0, take, { priority })
          : pool.spawnCompute(take, { priority }),
      );
      open(latch);
      const [turns] = await Promise.all([Promise.all(tasks), blocker]);
      return upTo(list.length).sort((a, b) => turns[a] - turns[b]);
    });
  });

  test('orders spawnAsync tasks', () => {
    const pool = testPool({ ioConcurrency: 1 });
    return holds(async (list) => {
      const order = [];
      await Promise.all(
        list.map((priority, n) => pool.spawnAsync(() => order.push(n), { priority })),
      );
      return order;
    });
  });
});
