import { NumThreads, sequentialRunner, threadLimit } from '@pariter/core';

test('sequentialRunner leaves the caller alone with the work', () => {
  const { parallelism } = sequentialRunner;
  for (const numThreads of [NumThreads.Auto, NumThreads.max(8)]) {
    const limit = threadLimit(numThreads, { threadCount: parallelism, parallelism }, true);
    expect(limit).toBeLessThanOrEqual(1);
  }
  expect(() => sequentialRunner.spawn(undefined)).toThrow('starts no threads');
});

test('sequentialRunner cannot be changed under its other users', () => {
  expect(() => Object.assign(sequentialRunner, { parallelism: 4 })).toThrow('read only');
});
