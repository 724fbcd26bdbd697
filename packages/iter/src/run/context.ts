import type { Admission, ChunkSizer, WorkerProvider } from '@pariter/core';
import type { Segment } from '../compile/segment.js';
import type { Platform } from '../platform.js';
import type { Settings } from '../settings.js';
import type { SimdPolicy } from '../simd/policy.js';
import type { RunCallbacks } from './callbacks.js';
import type { ChunkTracker } from './chunk-tracker.js';
import type { Fallback } from './fallback.js';
import type { TransferCost } from './policy/transfer-cost.js';
import type { Preparation } from './preparation.js';
import type { ProgressTracker } from './progress.js';

/** What all the parts of one run share. It is made once, and passed down. */
export interface RunContext {
  readonly platform: Platform;
  readonly settings: Settings;
  readonly provider: WorkerProvider;
  readonly admission: Admission;
  readonly callbacks: RunCallbacks;
  readonly fallback: Fallback;
  /** It must not be read in a run that stays on the calling thread. */
  readonly preparation: Preparation;
  /** Present if the user wants progress or a report. */
  readonly progress: ProgressTracker | undefined;
  /** False if the run starts with no callback on the calling thread. */
  readonly callerWorks: boolean;
  /** The caller's number among the run's threads. */
  readonly callerIndex: number;
  /** The most threads that the run may use. */
  readonly threads: number;
  /** Whether this run is one of those that read their closures for refusals before they begin. */
  readonly isCheckDue: boolean;
  /** Has the run stepped again, because something that it waited for has happened. */
  readonly wake: () => void;
  /** Ends the run at once, from an event handler that has no caller to throw to. */
  readonly fail: (error: unknown) => void;
}

/** Whether a phase reads the user's source, another phase's output, or the library's own work. */
export type PhaseRole = 'source' | 'downstream' | 'internal';

/** What the caller's executor, the dispatcher and the policies of one phase share. */
export interface PhaseContext {
  readonly id: number;
  readonly run: RunContext;
  readonly segment: Segment;
  readonly tracker: ChunkTracker;
  readonly sizer: ChunkSizer;
  /** It must not be read in a run that stays on the calling thread. */
  readonly transferCost: TransferCost;
  /** Absent where the run must take the JavaScript loop. */
  readonly simd: SimdPolicy | undefined;
  /** Whether every position is known to be quick. */
  readonly isTrivial: boolean;
  /** How many async blocks the caller may have pending for now. */
  readonly mostPending: number;
  /** About how much work is left. Infinity if that is not known. */
  readonly aheadMs: number;
}
