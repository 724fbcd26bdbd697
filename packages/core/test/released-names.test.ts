import { ChunkSize, Cursor, Pace, Puller, recruit, recruitOnGuess } from '@pariter/core';

test('a program that uses the earlier names keeps working', () => {
  const pace = new Pace({ chunkSize: ChunkSize.exact(1), threads: 2 });
  const puller = new Puller(new Cursor(9), pace, { lanes: 3, run: () => new Promise(() => {}) });
  puller.step(Infinity);
  expect(puller.pending).toBe(3);

  const costs = { workMs: 1, moveMs: 0, setupMs: 0, missedMs: 0 };
  const outlook = { ...costs, remaining: 1e5, maxWorkers: 7, startedWorkers: 0 };
  expect(recruit(outlook)).toEqual({ workers: 7, bound: 'limit' });
  expect(recruitOnGuess(1, 7, 0)).toBe(1);
});
