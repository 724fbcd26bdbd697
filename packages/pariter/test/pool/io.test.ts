import { setImmediate as turn } from 'node:timers/promises';
import { PoolClosedError, QueueFullError } from 'pariter';
import { failure, testPool } from './support.js';

test('spawnAsync keeps to ioConcurrency, and starts no worker', async () => {
  const pool = testPool({ ioConcurrency: 3 });
  let [active, most] = [0, 0];
  const numbers = Array.from({ length: 20 }, (_, n) => n);
  const tasks = numbers.map((n) =>
    pool.spawnAsync(async () => {
      most = Math.max(most, ++active);
      await turn();
      active--;
      return n;
    }),
  );
  expect(await Promise.all(tasks)).toEqual(numbers);
  expect(most).toBe(3);
  expect(pool.stats()).toMatchObject({ workersStarted: 0, completed: 20, queued: 0 });
});

test('nested spawnAsync does not deadlock, and keeps to the limit', async () => {
  const pool = testPool({ ioConcurrency: 1 });
  let [active, most] = [0, 0];
  const leaves = (depth) =>
    pool.spawnAsync(async () => {
      await turn();
      if (depth > 0) {
        const [left, right] = await Promise.all([leaves(depth - 1), leaves(depth - 1)]);
        return left + right;
      }
      most = Math.max(most, ++active);
      await turn();
      active--;
      return 1;
    });
  expect(await Promise.all([leaves(3), leaves(2)])).toEqual([8, 4]);
  expect(most).toBe(1);
});

test('a cancelled task is told, and is tracked until it returns', async () => {
  const pool = testPool({ ioConcurrency: 1, maxQueue: 1 });
  let finish, told;
  const running = pool.spawnAsync(
    (signal) => new Promise((end) => ([finish, told] = [end, signal])),
  );
  const never = jest.fn();
  const waiting = pool.spawnAsync(never);
  expect(await failure(pool.spawnAsync(never))).toBeInstanceOf(QueueFullError);
  await turn();
  waiting.cancel('a');
  running.cancel('b');
  expect([await failure(waiting), await failure(running)]).toEqual(['a', 'b']);
  expect([told.aborted, pool.tasksInFlight]).toEqual([true, 1]);
  finish();
  await pool.whenIdle();
  await turn();
  expect(never).not.toHaveBeenCalled();
});

test('terminate rejects running and waiting tasks', async () => {
  const pool = testPool({ ioConcurrency: 1 });
  const errors = [1, 2].map(() => failure(pool.spawnAsync(() => new Promise(() => {}))));
  await turn();
  await pool.terminate();
  for (const error of await Promise.all(errors)) expect(error).toBeInstanceOf(PoolClosedError);
  expect(pool.isIdle).toBe(true);
});
