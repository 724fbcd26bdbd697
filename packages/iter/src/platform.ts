import type { WorkerProvider, Scheduler } from '@pariter/core';
import type { Closures, Evaluate } from '@pariter/transfer';
import type { RunContext } from './run/context.js';
import type { Backend } from './run/dispatch/backend.js';
import type { Dispatching } from './run/dispatch/dispatching.js';
import type { Planning } from './run/policy/planning.js';

/** The exports of `@pariter/simd`. */
export type Simd = typeof import('@pariter/simd');

/** What pipelines need from the place where they run. */
export interface Platform {
  readonly closures: Closures;
  readonly evaluate: Evaluate;
  /** Loads the SIMD compiler. Without it, every block runs in JavaScript. */
  simd?(): Simd | Promise<Simd>;
  /** Gives `planning`, as it does `dispatching`. */
  planning(): Planning;
  /** Gives `dispatching`. It is called only once `ready(false)` is over, and so may load with that. */
  dispatching(): Dispatching;
  /** Gives a `QueueBackend` if the run's workers are on other machines. */
  queueBackend?(run: RunContext): Backend | undefined;
  /** Shares the calling thread among runs and the event loop. */
  readonly scheduler: Scheduler;
  /** Calls `action` after `ms` of real time, whatever a test has done to timers. Gives a way to cancel. */
  delay(ms: number, action: () => void): () => void;
  /** How far the calling thread's heap may grow, where that is known. */
  readonly heapBytes?: () => number;
  /** How long the calling thread has waited for something to do, where that is known. */
  readonly idleMs?: () => number;
  /** True only if no timer, connection or request of the program could have run its code lately. */
  readonly isQuiet?: () => boolean;
  /** The workers of a pool or a runner, or the default one. Throws `ParamsError` for other values. */
  providerFor(poolOrRunner: unknown): WorkerProvider;
  /** True where the caller must stay free unless told otherwise, as on a page's UI thread. */
  readonly offloadsByDefault: boolean;
  /** Whether every run uses a worker, compares what it can with the caller's, and fails instead of falling back. */
  readonly verifies?: boolean;
  /**
   * A promise while the platform has something to find out or load before a run can start.
   * `sequential` says that the run is known to want no worker.
   */
  ready?(sequential: boolean): Promise<void> | undefined;
}

let installed: Platform | undefined;

/** Sets the platform of every pipeline. The `pariter` package does this when it is imported. */
export function installPlatform(platform: Platform): void {
  installed = platform;
}

/** The heap's limit. Infinity where it is unknown, as on a worker that has no platform. */
export const heapLimit = (): number => installed?.heapBytes?.() ?? Infinity;

/** The installed platform. */
export function currentPlatform(): Platform {
  if (installed) return installed;
  throw new Error(
    "No platform is installed. Import from 'pariter', or call installPlatform first.",
  );
}
