import type { ChunkQueue } from './chunk-queue.js';

/** What a run needs from a pool: workers, each of which hosts a {@link Job} for it. */
export interface WorkerProvider {
  /** How many workers one run can use. 0: everything runs on the caller. */
  readonly threadCount: number;
  /** How many threads the machine can run at once. */
  readonly parallelism: number;
  /** Whether workers share memory with the caller. */
  readonly sharedMemory: boolean;
  /**
   * Present if the workers are on other machines. A run then sends its chunks through a queue, in
   * place of opening jobs. `fail` ends the run.
   */
  readonly openQueue?: (fail: (error: Error) => void) => ChunkQueue;
  /** Whether the caller is itself a worker, where all work stays. */
  readonly isOnWorker: boolean;
  /** How many workers are started already, so that using them is cheap. */
  readonly startedCount: number;
  /**
   * Accepts a run, or throws if the pool is closed or full. The smallest run calls this, so it
   * must be cheap. `onTerminate` is called if the pool is terminated before `release()`.
   * `mayNest` says that the run awaits callbacks, which may therefore run pipelines of their own.
   */
  admit(onTerminate: (error: Error) => void, mayNest: boolean): Admission;
}

/** One accepted run. */
export interface Admission {
  /**
   * Calls `action` in the async context of the first such call. The pipelines that it starts use
   * this pool, which does not refuse them.
   */
  within<T>(action: () => T): T;
  /** Has this many workers started, so that they come up while the caller prepares. */
  prestart(workers: number): void;
  /**
   * Opens a job on the least busy worker that this run has no open link to, starting the worker if
   * need be. `spec` is posted before this returns. Gives undefined when there is no such worker.
   */
  openJob(spec: unknown, transfer: readonly ArrayBuffer[], events: JobEvents): JobLink | undefined;
  /** Ends the run's claim on the pool, and closes its open links. */
  release(): void;
}

/** The caller's end of a job. */
export interface JobLink {
  /** Delivers a message to the job, in order. */
  send(message: unknown, transfer: readonly ArrayBuffer[]): void;
  /** Whether this link needs the process to stay alive. It does until told otherwise. */
  keepAlive(alive: boolean): void;
  /** Closes the job. No event follows. A worker that stays stuck in the job's code is replaced. */
  close(): void;
}

/** What the caller hears of a job. */
export interface JobEvents {
  /** The job's `Capture` from `@pariter/transfer`, by which the pool serves its calls to this thread. */
  readonly capture?: unknown;
  /** A message that the job sent. */
  message(message: unknown): void;
  /**
   * The worker is gone and the link is closed. `wasIdle` is true when it is certain that the job
   * was neither in a step nor holding, and that all it sent has arrived: its work can go elsewhere.
   */
  lost(error: Error, wasIdle: boolean): void;
}

/** A run's presence on a worker. The worker steps its jobs in turn, so that they share it fairly. */
export interface Job {
  /** Takes a message from the caller. It only takes note: the user's code runs in `step`. */
  receive(message: unknown): void;
  /** Works until about `deadline`, a `performance.now()` time. True if it has more to do at once. */
  step(deadline: number): boolean;
  /** The worker is not fit to go on, for this reason. The job should tell its caller. */
  abort(error: unknown): void;
  /** The caller closed the link. */
  close(): void;
}

/** What a worker offers to a job. */
export interface JobPort {
  /** The job's `MakeStandIn`, for `Revive` from `@pariter/transfer`. */
  readonly standIns?: unknown;
  /** Sends a message to the caller. */
  send(message: unknown, transfer: readonly ArrayBuffer[]): void;
  /** Asks for a `step`. A job is also stepped after it opens and after each message. */
  wake(): void;
  /** Says whether the job has the user's code under way outside `step`, such as a pending promise. */
  hold(holding: boolean): void;
}

/** Makes the job for a `spec` given to {@link Admission.openJob}. It does not throw. */
export type JobFactory = (spec: unknown, port: JobPort) => Job;
