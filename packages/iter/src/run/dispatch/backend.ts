import type { Grouping } from '../../compile/kernels.js';
import type { InputChunk } from '../../thread/piece.js';
import type { Sampler } from '../checks/sampler.js';
import type { PhaseContext } from '../context.js';

/**
 * Where a run's chunks go when the calling thread does not run them. A run knows its workers by
 * this interface alone, so they need not be threads. `RunWorkers` is the one for a thread pool,
 * and `QueueBackend` for a cluster.
 */
export interface Backend {
  /** Starts to share a phase. The run's callbacks are ready to be sent. */
  openPhase(phase: PhaseContext): Dispatcher;
  /** Takes in the results that have come, for a slice at most. False if there were none. */
  receive(): boolean;
  /** Whether the workers should keep the process alive. A reader that has paused may never go on. */
  keepAlive(alive: boolean): void;
  /** Has the workers tear down their `using` states, now that the run is over. */
  tearDown(): Teardown[];
}

/** One thread's teardown of its `using` states. */
export interface Teardown {
  /** Resolves once the thread is out of its last item. */
  readonly begun: Promise<void>;
  /** Rejects if a teardown fails. */
  readonly ended: Promise<unknown>;
}

/**
 * A backend's part in one phase. It takes chunks from the phase's tracker, and must return each of
 * their positions once: in a piece, or by giving it back.
 */
export interface Dispatcher {
  /** The workers' time in this phase. */
  readonly busyMs: number;
  /** Whether the workers get all their chunks from `dispatch`, and would idle without it. */
  readonly sendsEveryChunk: boolean;
  /** Whether such a worker has sent a report that has not arrived. */
  readonly hasUnreadReport: boolean;
  /** For the caller's own share of a reduction, now that its chunks come out of turn. */
  readonly grouping: Grouping | undefined;
  /** Present if workers repeat some of the caller's positions before they run others. */
  readonly sampler?: Sampler | undefined;
  /** Has `count` workers work, and pauses any others. True if it had fewer than that. */
  setWorkerCount(count: number, isGuess: boolean): boolean;
  /** Gives one more chunk to each worker that needs it. False if none got one. */
  dispatch(): boolean;
  /** Takes back a chunk that no worker has started, for a caller that has nothing else to do. */
  revoke(): InputChunk | undefined;
  /** Passes on the tracker's stop position, and gives back all unstarted chunks once it is closed. */
  sendStop(): void;
  /** Ends the phase on the workers, while the run goes on. */
  close(): void;
}
