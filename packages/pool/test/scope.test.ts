import { sequentialRunner } from '@pariter/core';
import { QueueFullError } from '../src/errors.js';
import { blocker, memoryModes, testPool } from './support.js';

describe.each([
  ...memoryModes.map(([name, sharedMemory]) => [name, { sharedMemory }]),
  ['no threads', { runner: sequentialRunner }],
])('a scope with %s', (_, options) => {
  test('gives results level by level, in spawn order', async () => {
    const explore = (path) => (scope) => {
      if (path.length < 2) for (const side of 'LR') scope.spawn(explore(path + side));
      return path;
    };
    const results = await testPool(options).pool.scope((scope) => {
      scope.spawn(explore('a'));
      scope.spawn(explore('b'));
    });
    expect(results).toEqual(['a', 'b', 'aL', 'aR', 'bL', 'bR']);
  });

  test('waits for its body, even when no task is left', async () => {
    const { pool } = testPool({ threads: 1, ...options });
    const results = pool.scope(async (scope) => {
      scope.spawn(() => 1);
      await pool.spawnCompute(() => 'after the first');
      scope.spawn(() => 2);
    });
    expect(await results).toEqual([1, 2]);
  });

  test('fails with a nested task, and cancels the others', async () => {
    const { pool } = testPool({ threads: 3, ...options });
    const results = pool.scope((scope) => {
      scope.spawn(blocker().fn);
      scope.spawn((inner) => inner.spawn(() => Promise.reject('failed')));
    });
    await expect(results).rejects.toBe('failed');
    expect([pool.stats().failed, pool.isIdle]).toEqual([1, true]);
  });

  test('refuses a spawn from a body or task that has ended', async () => {
    const scopes = [];
    await testPool(options).pool.scope((scope) => {
      scopes.push(scope);
      scope.spawn((inner) => void scopes.push(inner));
    });
    for (const at of [0, 1]) expect(() => scopes[at].spawn(() => 1)).toThrow('had ended');
  });

  test("applies maxQueue to the body's tasks, and not to theirs", async () => {
    const { pool } = testPool({ threads: 1, maxQueue: 0, ...options });
    const spawnTwo = (scope) => [1, 2].forEach((n) => scope.spawn(() => n));
    expect(await pool.scope((scope) => scope.spawn(spawnTwo))).toEqual([undefined, 1, 2]);
    await expect(pool.scope(spawnTwo)).rejects.toThrow(QueueFullError);
  });
});
