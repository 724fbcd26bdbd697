import type { NumThreads } from './params.js';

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
