import { WorkerCrashError } from '../src/errors.js';
import { blocker, memoryModes, openJob, testPool, until } from './support.js';

describe('the choice of a worker', () => {
  test('is an idle one before a new one', async () => {
    const { pool, threads } = testPool();
    for (const n of [1, 2, 3]) await pool.spawnCompute(() => n);
    expect(threads).toHaveLength(1);
  });

  test('is a new one before a busy one, and then the least busy', async () => {
    const { pool, provider, threads } = testPool();
    await openJob(provider).ask('ready?');
    await openJob(provider).ask('ready?');
    expect(threads).toHaveLength(2);
    const slow = blocker();
    pool.spawnOn(0, slow.fn).detach();
    openJob(provider);
    const opened = ({ sent }) => sent.filter(({ kind }) => kind === 'control').length;
    expect(threads.map(opened)).toEqual([1, 2]);
  });

  test('gives a run at most one job on each', () => {
    const { provider } = testPool();
    const { run, link } = openJob(provider);
    expect(openJob(provider, 'second', run).link).toBeDefined();
    expect(openJob(provider, 'third', run).link).toBeUndefined();
    link.close();
    expect(openJob(provider, 'third', run).link).toBeDefined();
  });

  test('follows spawnOn and broadcast', async () => {
    const { pool } = testPool({ threads: 3 });
    expect(await pool.spawnOn(2, (index) => index)).toBe(2);
    expect(await pool.broadcast((index) => index)).toEqual([0, 1, 2]);
    expect(() => pool.spawnOn(3, () => 0)).toThrow('from 0 to 2');
  });

  test('changes for a task that a worker is slow to start, which runs once', async () => {
    const { pool, threads, timers } = testPool();
    await pool.broadcast(() => 0);
    threads[0].pause();
    let runs = 0;
    pool.spawnCompute(() => runs++).detach();
    const now = jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 1000);
    timers.fire();
    now.mockRestore();
    await until(() => runs > 0);
    threads[0].resume();
    await pool.broadcast(() => 0);
    expect(runs).toBe(1);
  });
});

test('only a busy worker keeps the process alive, and only an idle one is ended', async () => {
  const { pool, threads, timers } = testPool({ idleTimeoutMs: 0 });
  const slow = blocker();
  const task = pool.spawnCompute(slow.fn);
  timers.fire();
  expect(threads[0]).toMatchObject({ keepsAlive: true, terminated: false });
  slow.finish();
  await task;
  timers.fire();
  expect(threads[0]).toMatchObject({ keepsAlive: false, terminated: true });
  expect(pool.stats()).toMatchObject({ workers: 0, workersLost: 0 });
});

test('tasks fail if no worker can start', async () => {
  const spawn = () => {
    throw new Error('no threads left');
  };
  const runner = { name: 'broken', parallelism: 1, sharedMemory: true, spawn };
  const { pool } = testPool({ runner });
  const tasks = Array.from({ length: 10 }, () => pool.spawnCompute(() => 1).catch(String));
  expect(new Set(await Promise.all(tasks))).toEqual(
    new Set(['WorkerCrashError: Worker pariter-0 failed to start: no threads left']),
  );
  expect(pool.stats().workersStarted).toBe(3);
});

describe.each(memoryModes)('a crash, with %s,', (_, sharedMemory) => {
  test('fails the task under way, and moves the next to a new worker', async () => {
    const { pool, threads } = testPool({ threads: 1, sharedMemory });
    await pool.spawnCompute(() => 0);
    const slow = blocker();
    const [running, next] = [slow.fn, () => 'moved'].map((fn) => pool.spawnCompute(fn));
    await slow.started;
    threads[0].crash('out of memory');
    await expect(running).rejects.toThrow(WorkerCrashError);
    expect(await next).toBe('moved');
    expect(pool.stats()).toMatchObject({ workersStarted: 2, workersLost: 1 });
  });

  test.each([
    ['reports a job as idle if another explains it', 'hold', true],
    ['reports no job as idle if none explains it', 'hello', false],
  ])('%s', async (_, message, wasIdle) => {
    const { provider, threads } = testPool({ threads: 1, sharedMemory });
    const [first, second] = [openJob(provider), openJob(provider)];
    await second.ask('hello');
    await first.ask(message);
    threads[0].crash('exited');
    await until(() => second.losses.length > 0);
    const code = 'PARITER_WORKER_CRASH';
    expect([...first.losses, ...second.losses]).toEqual([
      { code, wasIdle: false },
      { code, wasIdle },
    ]);
  });
});
