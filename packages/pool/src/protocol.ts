/*
 * Everything that passes between a pool and a worker. What happens once per job is a comlink call on
 * `WorkerControl`; what happens per chunk or per task is a bare message, which costs half as much.
 * Jobs and tasks take their ids, which are above 0, from one sequence per worker.
 */

import type { RecycleLimits } from './options.js';

/** The calls that a worker answers. */
export interface WorkerControl {
  /** Opens a job. Resolves once it is closed and none of its code is under way. */
  open(id: number, spec: unknown): Promise<void>;
  /** Runs a function of `everyThread`, after those before it and before any further step. */
  setUp(id: number, setUp: PackedSetUp): Promise<SetUpFailure | undefined>;
  /** Runs the teardowns of the worker's `perThread` values. */
  tearDown(): Promise<SetUpFailure | undefined>;
  /** Shows that the worker's event loop still turns. */
  ping(): void;
}

/** The calls that a pool answers. */
export interface CallerControl {
  /** Runs a function of `onCaller`. Gives undefined if the work that calls it is over. */
  call(request: CallRequest): Promise<CallAnswer | undefined>;
}

export interface CallRequest {
  /** The job, task or set-up that calls. */
  readonly id: number;
  /** The id of the function's stand-in. */
  readonly fn: string;
  readonly args: unknown;
  /** With the first call, where memory is shared: a counter for the pool to count its answers in. */
  readonly answers: Int32Array | undefined;
}

/** The encoded result, or what was thrown. */
export interface CallAnswer {
  readonly ok: boolean;
  readonly body: unknown;
}

/** A function of `everyThread`. */
export interface PackedSetUp {
  readonly closure: unknown;
  readonly text: string;
}

/** What such a function, or a teardown, threw on a worker, encoded. */
export interface SetUpFailure {
  readonly thrown: unknown;
}

/** A comlink request or reply: for {@link WorkerControl}, or for {@link CallerControl}. */
export interface ControlMessage {
  readonly kind: 'control' | 'call';
  readonly body: unknown;
}

/** A message between a job and its link. */
export interface JobMessage {
  readonly kind: 'data';
  readonly id: number;
  readonly body: unknown;
}

/** A task that a worker may start, unless the pool takes it back first. */
export interface TaskOffer {
  readonly id: number;
  /** The packed closure. Undefined if the worker has it in its closure cache already. */
  readonly closure: unknown;
  /** Where the worker caches a closure that many tasks share, replacing what it had there. */
  readonly cacheIndex: number | undefined;
  /** What the closure is called with. */
  readonly argument: TaskArgument;
  /** Whether the pool must be told when the closure is called. */
  readonly isTimed: boolean;
}

/** Nothing, the worker's index, or a scope to spawn into. */
export type TaskArgument = 'none' | 'index' | 'scope';

/** From a pool to a worker. `hello` comes first. */
export type PoolToWorker =
  | {
      readonly kind: 'hello';
      readonly index: number;
      readonly statusWords: Int32Array | undefined;
      readonly recycleAfter: RecycleLimits | undefined;
    }
  | ControlMessage
  | JobMessage
  | { readonly kind: 'offer'; readonly tasks: readonly TaskOffer[] }
  // Closes a job or cancels a task.
  | { readonly kind: 'close'; readonly id: number }
  // Answers a `leave` that overran.
  | { readonly kind: 'resume' };

/** From a worker to its pool. `ready` comes first. */
export type WorkerToPool =
  | { readonly kind: 'ready' }
  | ControlMessage
  | JobMessage
  // A job or task has, or no longer has, code under way outside its steps.
  | { readonly kind: 'hold'; readonly id: number; readonly holding: boolean }
  | TaskMessage
  // The `onCaller` functions of this id must be served for as long as the worker lives.
  | { readonly kind: 'keep'; readonly id: number }
  // It has a `perThread` value with a teardown.
  | { readonly kind: 'teardown due' }
  // It has reached a limit of `recycleAfter`, and starts no further task.
  | { readonly kind: 'recycle' }
  // Only without shared memory, where these replace the status words.
  | { readonly kind: 'enter'; readonly id: number }
  | { readonly kind: 'leave'; readonly overran: boolean };

/** What a task tells its pool. `done` also ends its hold. */
export type TaskMessage =
  | { readonly kind: 'done'; readonly id: number; readonly ok: boolean; readonly body: unknown }
  | { readonly kind: 'started'; readonly id: number }
  | { readonly kind: 'spawn'; readonly id: number; readonly closure: unknown };

/** The layout of the status memory that a pool shares with one worker. It outlasts a crash. */
export const StatusWord = {
  /** The id whose step is running, `NO_ID` or `FROZEN`. */
  RUNNING: 0,
  /** How many messages the worker had sent before the running step. It wraps around. */
  SENT: 1,
  /** From here on, a ring with the ids of unstarted tasks. The side that clears an id owns the task. */
  CLAIMS: 2,
  CLAIM_COUNT: 256,
} as const;

/** The transfer list of a message that moves no buffer. */
export const NO_TRANSFER: readonly ArrayBuffer[] = [];

/** No step is running. */
export const NO_ID = 0;
/** The pool is about to end the worker, which must start nothing more. */
export const FROZEN = -1;

/** The status word that holds a task's claim. */
export const claimWord = (id: number): number => StatusWord.CLAIMS + (id % StatusWord.CLAIM_COUNT);
