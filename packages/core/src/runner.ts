/**
 * How threads are started on a platform. A pool does the rest: it keeps them, talks to them and
 * replaces them.
 *
 * @example
 * await par(xs).withRunner(sequentialRunner).map(f).collect();
 */
export interface Runner {
  /** Shown in reports and errors. */
  readonly name: string;
  /** How many threads can run at once, which is a pool's default size. 0: it starts no threads. */
  readonly parallelism: number;
  /** Whether a `SharedArrayBuffer` in a message arrives as the same memory. */
  readonly sharedMemory: boolean;
  /** Starts one thread. Messages posted before it is up must wait for it, in order. */
  spawn(request: ThreadRequest): Thread;
}

/** What a {@link Runner} needs to start a thread and to report on it. */
export interface ThreadRequest {
  /** A JavaScript expression. The thread evaluates it and calls the result with a {@link ThreadPort}. */
  readonly program: string;
  /** The thread's place in its pool, from 0. */
  readonly index: number;
  /** A name for debuggers. */
  readonly name: string;
  /** The pool's `resourceLimits` option. */
  readonly resourceLimits?: ResourceLimits | undefined;
  /** The pool's `pinThreads` option. */
  readonly pin: boolean;
  /** To be called with each message from the thread, in order. */
  onMessage(message: unknown): void;
  /** To be called if the thread fails to start or ends by itself, after its last message. */
  onExit(cause: unknown): void;
}

/** Memory limits of one worker, as in Node's `worker_threads`. */
export interface ResourceLimits {
  maxYoungGenerationSizeMb?: number | undefined;
  maxOldGenerationSizeMb?: number | undefined;
  codeRangeSizeMb?: number | undefined;
  stackSizeMb?: number | undefined;
}

/** A started thread, as its owner sees it. */
export interface Thread {
  /** Sends a structured clone. The buffers in `transfer` may be moved instead of copied. */
  post(message: unknown, transfer: readonly ArrayBuffer[]): void;
  /** Whether the thread should keep the process alive. */
  keepAlive(alive: boolean): void;
  /** Ends the thread now, even in the middle of a loop. */
  terminate(): void | Promise<unknown>;
}

/** The way back to the owner, as a started thread sees it. */
export interface ThreadPort {
  /** Sends a structured clone. The buffers in `transfer` may be moved instead of copied. */
  post(message: unknown, transfer: readonly ArrayBuffer[]): void;
  /** Registers the one receiver of the owner's messages. */
  listen(receive: (message: unknown) => void): void;
}

/**
 * The runner that starts no thread: everything runs on the caller, as a plain loop.
 *
 * @example
 * await par(xs).map(f).withRunner(sequentialRunner).collect();
 */
export const sequentialRunner: Runner = Object.freeze({
  name: 'sequential',
  parallelism: 0,
  sharedMemory: false,
  spawn(): never {
    throw new Error('sequentialRunner starts no threads.');
  },
});
