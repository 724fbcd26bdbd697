import type { NumThreads } from './params.js';

/** How many threads may be started on a guess. */
const MAX_GUESSED_STARTS = 3;

/** The most threads that a run may use, the caller included if it works. */
export function threadLimit(
  numThreads: NumThreads,
  pool: { readonly threadCount: number; readonly parallelism: number },
  callerWorks: boolean,
): number {
  const available = pool.threadCount + (callerWorks ? 1 : 0);
  if (numThreads.kind === 'max') return Math.min(numThreads.count, available);
  // The caller takes a core too, unless the pool was made larger than the machine on purpose.
  return Math.min(available, Math.max(pool.threadCount, pool.parallelism));
}

/**
 * How many workers to use before any item is timed. With few items, timing one on the caller
 * would cost a large part of the run if they are slow. `remaining` is undefined when unknown.
 */
export function workersBeforeTiming(
  remaining: number | undefined,
  maxWorkers: number,
  startedWorkers: number,
): number {
  if (remaining !== undefined && remaining > 4 * (maxWorkers + 1)) return 0;
  return Math.min(remaining ?? Infinity, maxWorkers, Math.max(startedWorkers, MAX_GUESSED_STARTS));
}
