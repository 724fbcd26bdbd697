import { WorkerCrashError, workerThreadsRunner } from 'pariter';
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

const crashes = {
  exits: [() => process.exit(3), 'exited with code 3'],
  'throws outside a task': [
    () =>
      new Promise(() =>
        setTimeout(() => {
          throw new Error('uncaught');
        }),
      ),
    'uncaught',
  ],
  'runs out of memory': [
    () => {
      for (const arrays = []; ;) arrays.push(new Array(10_000).fill(arrays.length));
    },
    'memory',
  ],
};

describe.each(runners)('with %s', (_, runner) => {
  test.each(Object.entries(crashes))('a worker that %s fails one task', async (_, [fn, cause]) => {
    const pool = testPool({ runner, threads: 1, resourceLimits: { maxOldGenerationSizeMb: 48 } });
    const numbers = Array.from({ length: 40 }, (_, n) => n);
    const spawnAll = () => numbers.map((n) => pool.spawnCompute(() => n));
    const [before, crash, after] = [spawnAll(), failure(pool.spawnCompute(fn)), spawnAll()];
    const error = await crash;
    expect(error).toBeInstanceOf(WorkerCrashError);
    expect(error.code).toBe('PARITER_WORKER_CRASH');
    expect(error.cause.message).toContain(cause);
    expect(await Promise.all([...before, ...after])).toEqual([...numbers, ...numbers]);
    expect(pool.stats()).toMatchObject({ workersLost: 1, workersStarted: 2, failed: 1 });
  });

  test.each([
    ['at once', false],
    ['after an await', true],
  ])('a worker that is stuck %s in a cancelled task is replaced', async (_, later) => {
    const pool = testPool({ runner, threads: 1 });
    const printed = jest.spyOn(process.stdout, 'write').mockImplementation(() => true);
    const spin = () => {
      console.log('spinning');
      for (;;);
    };
    const stuck = pool.spawnCompute(() =>
      later ? new Promise((resolve) => setTimeout(resolve)).then(spin) : spin(),
    );
    await until(() => printed.mock.calls.some(([text]) => text === 'spinning\n'));
    printed.mockRestore();
    stuck.cancel();
    // Without shared memory, the pool cannot tell what a worker does between steps.
    if (later && !runner.sharedMemory) await until(() => pool.stats().workersLost);
    expect(await pool.spawnCompute(() => 'next')).toBe('next');
    expect(pool.stats().workersLost).toBe(1);
  });
});

test('code that nobody waits for does not keep a worker for ever', async () => {
  const [looping, withTimer, kept] = [1, 2, 3].map(() => testPool({ threads: 1 }));
  const [turning, stuck, long] = [newLatch(), newLatch(), newLatch()];
  open(turning);

  // A long task is still wanted, whatever is cancelled behind it.
  const wanted = kept.spawnCompute(() => (waitAt(long), 'kept'));
  await arrived(long);
  kept.spawnOn(0, () => 1).cancel();

  const endless = looping.spawnCompute(async () => {
    for (;;) await new Promise((resolve) => setTimeout(resolve, 5, waitAt(turning)));
  });
  await withTimer.spawnCompute(() => void setTimeout(waitAt, 0, stuck));
  await Promise.all([arrived(turning), arrived(stuck)]);
  endless.cancel();
  withTimer.spawnCompute(() => 'impatient').cancel();

  expect(await withTimer.spawnCompute(() => 'next')).toBe('next');
  await until(() => looping.stats().workersLost);
  open(long);
  expect(await wanted).toBe('kept');
});

test('nothing runs twice when workers keep dying', async () => {
  const pool = testPool();
  const runs = words(400);
  const outcomes = await Promise.allSettled(
    Array.from(runs, (_, i) =>
      pool.spawnCompute(() => (Atomics.add(runs, i, 1), i % 100 === 50 ? process.exit(1) : i)),
    ),
  );
  expect([...new Set(runs)]).toEqual([1]);
  const failed = outcomes.flatMap(({ status }, i) => (status === 'rejected' ? [i] : []));
  expect(failed).toEqual([50, 150, 250, 350]);
});

test('a worker is not ended in a long task that is still wanted', async () => {
  const pool = testPool();
  const [entered, long, stuck] = [newLatch(), newLatch(), newLatch()];
  open(entered);
  const abandoned = pool.spawnOn(0, () => new Promise(() => waitAt(entered)));
  await arrived(entered);
  abandoned.cancel();
  const wanted = pool.spawnOn(0, () => (waitAt(long), 'kept'));
  await arrived(long);
  // The other worker, stuck for just as long, shows when the grace period is over.
  const cancelled = pool.spawnOn(1, () => waitAt(stuck));
  await arrived(stuck);
  cancelled.cancel();
  await until(() => pool.stats().workersLost);
  open(long);
  expect(await wanted).toBe('kept');
  expect(pool.stats().workersLost).toBe(1);
});

test.each([
  ['whose program throws', (request) => workerThreadsRunner.spawn({ ...request, program: 'no()' })],
  ['that cannot be made', () => JSON.parse('no')],
  [
    'that fails inside spawn',
    (request) => (request.onExit(new Error('no')), { post() {}, keepAlive() {}, terminate() {} }),
  ],
])('a thread %s rejects the work, and is tried again only for new work', async (_, spawn) => {
  let broken = true;
  const runner = {
    ...workerThreadsRunner,
    spawn: (request) => (broken ? spawn(request) : workerThreadsRunner.spawn(request)),
  };
  const pool = testPool({ runner });
  const errors = await Promise.all(
    Array.from({ length: 200 }, () => failure(pool.spawnCompute(() => 1))),
  );
  for (const error of errors) {
    expect(error).toBeInstanceOf(WorkerCrashError);
    expect(error.message).toMatch(/failed to start: .*no/);
  }
  expect(pool.stats().workersStarted).toBeLessThan(6);
  broken = false;
  expect(await pool.spawnCompute(() => 1)).toBe(1);
});
