import { defaultParams, type WorkerProvider, type Params } from '@pariter/core';

/** How far a run has come, in items of its source. */
export interface Progress {
  readonly done: number;
  /** Undefined when the source's length is not known. */
  readonly total: number | undefined;
}

/** One thread's share of a run. */
export interface ThreadReport {
  /** The thread's number in this run, from 0. `using` gets the same one. */
  readonly index: number;
  readonly isCaller: boolean;
  /** How many chunks it pulled from the source. */
  readonly chunks: number;
  /** How many of the source's items it ran. */
  readonly items: number;
  /** Its time in the pipeline's loop. */
  readonly busyMs: number;
}

/** Whether a run's callbacks ran as WebAssembly SIMD. */
export interface SimdReport {
  /** How many of the source's items did. The JavaScript loop ran the others. */
  readonly items: number;
  /** Which path ran and why, in words. It names the construct that prevented SIMD, if one did. */
  readonly reason: string;
}

/** How a run went. */
export interface Report {
  /** The threads that took part. */
  readonly threads: readonly ThreadReport[];
  readonly wallMs: number;
  /** The calling thread's time on reading the callbacks and what they reach. */
  readonly analysisMs: number;
  /** The calling thread's time on copying captured data, items and results. */
  readonly copyMs: number;
  /** Why it used those threads, in words. */
  readonly decision: string;
  readonly simd: SimdReport;
}

/** Everything that can be set on a pipeline. */
export interface Settings {
  readonly params: Params;
  readonly minLen: number | undefined;
  readonly maxLen: number | undefined;
  /** The size of the blocks that run one after another. */
  readonly blocks: number | 'exponential' | undefined;
  readonly offload: boolean;
  /** Undefined: wherever it is faster. */
  readonly simd: boolean | undefined;
  readonly sequentialFallback: boolean;
  /** Set by the run itself, where the platform `verifies`. */
  readonly verify?: boolean;
  readonly provider: WorkerProvider | undefined;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: ((progress: Progress) => void) | undefined;
  readonly onReport: ((report: Report) => void) | undefined;
}

export const defaultSettings: Settings = {
  params: defaultParams,
  minLen: undefined,
  maxLen: undefined,
  blocks: undefined,
  offload: false,
  simd: undefined,
  sequentialFallback: false,
  provider: undefined,
  signal: undefined,
  onProgress: undefined,
  onReport: undefined,
};
