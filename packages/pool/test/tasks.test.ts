import { sequentialRunner } from '@pariter/core';
import { PoolClosedError, QueueFullError } from '../src/errors.js';
import { TaskQueue } from '../src/tasks/task-queue.js';
import { blocker, memoryModes, nextTurn, testPool, until } from './support.js';

test.each([0, 1, 2])('a queue stays linked both ways when task %i moves to another', (at) => {
  const [from, to] = [new TaskQueue(), new TaskQueue()];
  const tasks = [0, 1, 2].map((id) => ({ id }));
  for (const task of tasks) from.append(task);
  to.append({ id: 9 });
  to.prepend(tasks[at]);
  const ids = (queue) => queue.toArray().map(({ id }) => id);
  const rest = [0, 1, 2].filter((id) => id !== at);
  expect([ids(from), from.size, ids(to)]).toEqual([rest, 2, [at, 9]]);
  expect([from.last.previous.id, from.last.id]).toEqual(rest);
});

describe.each([
  ...memoryModes.map(([name, sharedMemory]) => [name, { sharedMemory }]),
  ['no threads', { runner: sequentialRunner }],
])('with %s', (_, options) => {
  test('tasks start in order, and their outcomes are counted', async () => {
    const { pool } = testPool({ threads: 1, ...options });
    const order = [];
    const tasks = [0, 1, 2, 3].map((n) => pool.spawnCompute(() => (order.push(n), n * 2)));
    const failing = pool.spawnCompute(() => Promise.reject(new Error('failed')));
    await expect(failing).rejects.toThrow('failed');
    expect(await Promise.all(tasks)).toEqual([0, 2, 4, 6]);
    expect(order).toEqual([0, 1, 2, 3]);
    expect(pool.stats()).toMatchObject({ completed: 4, failed: 1, queued: 0 });
  });

  test('a task that is cancelled in the queue never starts', async () => {
    const { pool } = testPool({ threads: 1, ...options });
    const ran = [];
    const controller = new AbortController();
    const [first, cancelled, aborted, last] = [0, 1, 2, 3].map((n) =>
      pool.spawnCompute(() => ran.push(n), n === 2 ? { signal: controller.signal } : {}),
    );
    cancelled.cancel();
    controller.abort('reason');
    await expect(aborted).rejects.toBe('reason');
    await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' });
    await Promise.all([first, last]);
    expect(ran).toEqual([0, 3]);
    expect(pool.stats()).toMatchObject({ completed: 2, cancelled: 2 });
  });

  test('a failure in a join cancels the later tasks', async () => {
    const { pool } = testPool(options);
    await expect(pool.join(() => Promise.reject('failed'), blocker().fn)).rejects.toBe('failed');
    expect(pool.stats()).toMatchObject({ failed: 1, cancelled: 1 });
  });

  test('shutdown finishes accepted work, and refuses more', async () => {
    const { pool, threads } = testPool(options);
    const slow = blocker();
    const task = pool.spawnCompute(slow.fn);
    const closed = pool.shutdown();
    await expect(pool.spawnCompute(() => 1)).rejects.toThrow(PoolClosedError);
    slow.finish('done');
    await closed;
    expect(await task).toBe('done');
    expect(threads.filter((thread) => !thread.terminated)).toEqual([]);
  });

  test('terminate rejects a running task', async () => {
    const { pool } = testPool(options);
    const slow = blocker();
    const task = pool.spawnCompute(slow.fn);
    await slow.started;
    await Promise.all([pool.terminate(), expect(task).rejects.toThrow(PoolClosedError)]);
    expect(pool.isIdle).toBe(true);
  });
});

test.each(memoryModes)('cancelling a waiting task frees its worker, with %s', async (_, mode) => {
  const { pool } = testPool({ threads: 1, sharedMemory: mode });
  const slow = blocker();
  const task = pool.spawnCompute(slow.fn);
  await slow.started;
  task.cancel();
  expect(await pool.spawnCompute(() => 'next')).toBe('next');
  expect(pool.stats().workersStarted).toBe(1);
});

test('an offered task is revoked through shared memory, before the worker reads it', async () => {
  const { pool, threads } = testPool({ threads: 1 });
  await pool.spawnCompute(() => 0);
  threads[0].pause();
  const ran = [];
  pool.spawnCompute(() => ran.push('cancelled')).cancel();
  await nextTurn();
  threads[0].resume();
  await pool.spawnCompute(() => ran.push('next'));
  expect(ran).toEqual(['next']);
});

test('a join that does not fit in maxQueue starts nothing', async () => {
  const { pool } = testPool({ maxQueue: 1 });
  await expect(pool.join(...Array(4).fill(() => 1))).rejects.toThrow(QueueFullError);
  expect(pool.stats().workersStarted).toBe(0);
  expect(await pool.join(...Array(3).fill(() => 1))).toEqual([1, 1, 1]);
});

test('tasks wait for the platform, and run on the caller if it may start no threads', async () => {
  const loading = blocker();
  let mayStart = undefined;
  const { pool, threads } = testPool({}, { ready: loading.fn, mayStart: () => mayStart });
  const task = pool.spawnCompute(() => 'ran');
  await nextTurn();
  expect(pool.stats().queued).toBe(1);
  mayStart = false;
  loading.finish();
  expect([await task, threads]).toEqual(['ran', []]);
});

describe('spawnAsync', () => {
  test('keeps to ioConcurrency and maxQueue', async () => {
    const { pool } = testPool({ ioConcurrency: 1, maxQueue: 1 });
    const slow = blocker();
    const tasks = [pool.spawnAsync(slow.fn), pool.spawnAsync(() => 2)];
    await nextTurn();
    expect(pool.stats().queued).toBe(1);
    await expect(pool.spawnAsync(() => 3)).rejects.toThrow(QueueFullError);
    slow.finish(1);
    expect(await Promise.all(tasks)).toEqual([1, 2]);
  });

  test("a nested task runs on its parent's permit", async () => {
    const { pool } = testPool({ ioConcurrency: 1 });
    expect(await pool.spawnAsync(() => pool.spawnAsync(() => 'inner'))).toBe('inner');
  });

  test('a cancelled task gets a signal, and is tracked until it returns', async () => {
    const { pool } = testPool();
    const slow = blocker();
    let signal;
    const task = pool.spawnAsync((given) => ((signal = given), slow.fn()));
    await slow.started;
    task.cancel();
    expect([signal.aborted, pool.isIdle]).toEqual([true, false]);
    slow.finish();
    await until(() => pool.isIdle);
    expect(pool.stats()).toMatchObject({ cancelled: 1, completed: 0 });
  });
});
