import { createPool, sharedArray } from 'pariter';
import { messageRunner } from '../pool/fixtures/runners.js';

const pool = createPool({ threads: 2 });
const messagePool = createPool({ threads: 2, runner: messageRunner });
afterAll(() => Promise.all([pool.terminate(), messagePool.terminate()]));

/** Where a slice's work runs. These are settings alone, so they fit `sort` and `mapInPlace` too. */
export const places = {
  sequential: (slice) => slice.numThreads(1),
  auto: (slice) => slice.withPool(pool),
  offloaded: (slice) => slice.withPool(pool).offload(),
  'offloaded by messages': (slice) => slice.withPool(messagePool).offload(),
};

export const eachPlace = Object.entries(places);

/** Ways to hold some small whole numbers. */
export const typedForms = {
  typed: (numbers) => Int32Array.from(numbers),
  'part of a buffer': (numbers) => Float64Array.of(-1, ...numbers, -1).subarray(1, -1),
  shared: (numbers) => sharedArray(Int16Array, numbers),
};

export const forms = { array: (numbers) => [...numbers], ...typedForms };

/** Those of `all` that can be used in a place. Messages cannot carry shared memory. */
export const formsFor = (placeName, all = forms) =>
  Object.entries(all).filter(([name]) => name !== 'shared' || !placeName.endsWith('messages'));

export const upTo = (length) => Array.from({ length }, (_, i) => i);

/** A function for callbacks to call, which holds the caller up until a worker has called it too. */
export function meeting() {
  const workerSeen = sharedArray(Int32Array, 1);
  return () => {
    if (process.getBuiltinModule('node:worker_threads').isMainThread) {
      Atomics.wait(workerSeen, 0, 0, 1);
    } else if (Atomics.exchange(workerSeen, 0, 1) === 0) {
      Atomics.notify(workerSeen, 0);
    }
  };
}
