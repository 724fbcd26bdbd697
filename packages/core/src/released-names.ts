// Earlier names of exports, which programs may still import.
import type { ChunkRules } from './chunk-size.js';
import { ChunkSizer } from './chunk-sizer.js';
import type { Chunk } from './cursor.js';
import type { BlockWork, ChunkSource } from './puller.js';
import { workersBeforeTiming, workersThatPay } from './worker-count.js';
import type { WorkerCount, WorkEstimate } from './worker-count.js';

/** @deprecated Use `ChunkSizer`. */
export const Pace = ChunkSizer;
/** @deprecated Use `ChunkSizer`. */
export type Pace = ChunkSizer;
/** @deprecated Use `ChunkRules`. */
export type PaceRules = ChunkRules;
/** @deprecated Use `ChunkSource`. */
export type Supply<C extends Chunk = Chunk> = ChunkSource<C>;
/** @deprecated Use `BlockWork`. */
export type Work<C extends Chunk = Chunk> = BlockWork<C>;
/** @deprecated Use `WorkEstimate`. */
export type Outlook = WorkEstimate;
/** @deprecated Use `WorkerCount`. */
export type Recruitment = { readonly workers: number; readonly bound: WorkerCount['limitedBy'] };

/** @deprecated Use `workersBeforeTiming`. */
export const recruitOnGuess = workersBeforeTiming;

/** @deprecated Use `workersThatPay`. */
export function recruit(estimate: WorkEstimate): Recruitment {
  const { workers, limitedBy } = workersThatPay(estimate);
  return { workers, bound: limitedBy };
}
