// Only what must hold however the constants are tuned.
import {
  NumThreads,
  workersThatPay,
  workersBeforeTiming,
  threadLimit,
  type WorkEstimate,
} from '@pariter/core';
import fc from 'fast-check';
import { check } from './support.js';

const ms = fc.constantFrom(0, 1e-6, 1e-4, 0.01, 0.3, 5, 1000);
const workers = fc.nat(64);
const remaining = fc.oneof(fc.nat(10), fc.nat());
const estimate: fc.Arbitrary<WorkEstimate> = fc.record({
  remaining,
  workMs: ms,
  moveMs: ms,
  setupMs: ms,
  missedMs: ms,
  maxWorkers: workers,
  startedWorkers: workers,
});

const idle = { moveMs: 0, setupMs: 0, missedMs: 0, maxWorkers: 7, startedWorkers: 7 };

test('there are never more workers than are allowed, or than positions', () => {
  const property = fc.property(estimate, (estimate) => {
    const { remaining, maxWorkers, startedWorkers } = estimate;
    const most = Math.min(remaining, maxWorkers);
    expect(workersThatPay(estimate).workers).toBeLessThanOrEqual(most);
    expect(workersBeforeTiming(remaining, maxWorkers, startedWorkers)).toBeLessThanOrEqual(most);
    expect(workersBeforeTiming(undefined, maxWorkers, startedWorkers)).toBeLessThanOrEqual(
      maxWorkers,
    );
  });
  check(property);
});

test.each([
  ['remaining', 1],
  ['workMs', 1],
  ['startedWorkers', 1],
  ['missedMs', 1],
  ['moveMs', -1],
  ['setupMs', -1],
])('more %s moves the number of workers only one way', (key, sign) => {
  const property = fc.property(estimate, (estimate) => {
    const more = { ...estimate, [key]: estimate[key] * 3 };
    return sign * (workersThatPay(more).workers - workersThatPay(estimate).workers) >= 0;
  });
  check(property);
});

test.each([
  ['a few microseconds of work', { remaining: 1000, workMs: 1e-6 }, 0, 'work'],
  ['items that cost more to move than to run', { remaining: 1e9, workMs: 1, moveMs: 2 }, 0, 'move'],
  ['captures that cost more than the work', { remaining: 100, workMs: 1, setupMs: 200 }, 0, 'work'],
  ['less work than a start takes', { remaining: 50, workMs: 0.1, startedWorkers: 0 }, 0, 'start'],
  ['minutes of work', { remaining: 1e5, workMs: 1, startedWorkers: 0 }, 7, 'limit'],
])('for %s', (_name, estimate, workers, limitedBy) => {
  expect(workersThatPay({ ...idle, ...estimate })).toEqual({ workers, limitedBy });
});

test('a few untimed items get help at once, and many are timed first', () => {
  expect(workersBeforeTiming(1, 7, 0)).toBe(1);
  expect(workersBeforeTiming(1e6, 7, 7)).toBe(0);
});

test.each([
  // numThreads, workers, cores, whether the caller works, limit
  [NumThreads.Auto, 8, 8, true, 8],
  [NumThreads.Auto, 2, 8, true, 3],
  [NumThreads.Auto, 2, 8, false, 2],
  [NumThreads.Auto, 16, 8, true, 16],
  [NumThreads.max(3), 8, 8, true, 3],
  [NumThreads.max(99), 8, 8, true, 9],
  [NumThreads.max(99), 8, 8, false, 8],
])(
  'the limit for %j, %i workers and %i cores',
  (numThreads, threadCount, parallelism, works, n) => {
    expect(threadLimit(numThreads, { threadCount, parallelism }, works)).toBe(n);
  },
);

test.each([
  ['a short job', { remaining: 35 }, 0],
  ['the same job, come again', { remaining: 35, missedMs: 35 }, 1],
  ['a longer job', { remaining: 180 }, 1],
  ['the same on timings of cold code', { remaining: 180, coldness: 4 }, 0],
  ['the same through a large package', { remaining: 180, loadMs: 500, startedWorkers: 1 }, 0],
  ['as long a job on many small objects', { remaining: 18_000, workMs: 0.01, moveMs: 5e-4 }, 0],
])('a worker for %s', (_, facts, workers) => {
  const estimate = { ...idle, workMs: 1, maxWorkers: 1, startedWorkers: 0, ...facts };
  expect(workersThatPay(estimate).workers).toBe(workers);
});
