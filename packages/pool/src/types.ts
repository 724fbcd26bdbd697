import type { PoolConfig } from './options.js';

declare global {
  // So that these types check whether or not an application's `lib` has `await using`.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/**
 * The promise of a task's result, with ways to give it up.
 *
 * @example
 * const task = pool.spawnCompute(() => render(scene));
 * request.on('close', () => task.cancel());
 */
export interface Task<T> extends Promise<T> {
  /**
   * Rejects the task with `reason`, by default an `AbortError`. A waiting task never starts, and a
   * worker that stays in a running one is replaced. It does nothing to a settled task.
   *
   * @example
   * task.cancel(new Error('superseded'));
   */
  cancel(reason?: unknown): void;
  /**
   * Lets the task run on unawaited: its failure is counted in `stats()`, but is no unhandled rejection.
   *
   * @example
   * pool.spawnCompute(() => warmCache()).detach();
   */
  detach(): void;
}

/**
 * The options of one task.
 *
 * @example
 * await pool.spawnCompute(() => solve(puzzle), { timeoutMs: 1000, priority: 1 });
 */
export interface TaskOptions {
  /** Cancels the task, which then rejects with `signal.reason`. */
  signal?: AbortSignal | undefined;
  /** Cancels the task with a `TimeoutError` this long after its start. Time in the queue does not count. */
  timeoutMs?: number | undefined;
  /** Of the tasks that wait, those with a higher number start first. Default: 0. */
  priority?: number | undefined;
}

/**
 * What `pool.scope` passes to its body and to each of its tasks.
 *
 * @example
 * await pool.scope((s) => s.spawn((s) => s.spawn(() => 'nested')));
 */
export interface Scope<T = unknown> {
  /**
   * Adds a task that the scope waits for. To add more, the task uses its own argument.
   *
   * @example
   * for (const file of files) s.spawn(() => compress(file));
   */
  spawn(fn: (scope: Scope<T>) => T | PromiseLike<T>): void;
}

/**
 * A pool's counters at one moment. The totals count tasks, not pipelines.
 *
 * @example
 * gauge.set(pool.stats().queued);
 */
export interface PoolStats {
  /** Workers that are running now. */
  readonly workers: number;
  /** Of those, the ones with a task or a pipeline. */
  readonly busyWorkers: number;
  /** Workers ever started. */
  readonly workersStarted: number;
  /** Workers that crashed, failed to start, or were replaced for being stuck. */
  readonly workersLost: number;
  /** Tasks that wait for their turn. */
  readonly queued: number;
  /** Tasks that gave a result. */
  readonly completed: number;
  /** Tasks that threw, or lost their worker or their pool. */
  readonly failed: number;
  /** Tasks that were cancelled. */
  readonly cancelled: number;
}

/**
 * Worker threads that pipelines and tasks share. It keeps the process alive only while it has work.
 *
 * @example
 * const pool = createPool({ threads: 4 });
 * const hash = await pool.spawnCompute(() => slowHash(password));
 */
export interface Pool {
  /**
   * The options, with their defaults filled in.
   *
   * @example
   * pool.config.maxQueue; // Infinity
   */
  readonly config: PoolConfig;
  /**
   * The most workers that it runs. With 0, its work runs on the calling thread.
   *
   * @example
   * createPool({ threads: 3 }).threadCount; // 3
   */
  readonly threadCount: number;
  /**
   * How many tasks and pipeline runs it has accepted and not finished.
   *
   * @example
   * if (pool.tasksInFlight > 100) shedLoad();
   */
  readonly tasksInFlight: number;
  /**
   * Whether all accepted work is finished.
   *
   * @example
   * if (pool.isIdle) await pool.shutdown();
   */
  readonly isIdle: boolean;
  /**
   * Runs a closure on a worker. Do not change what it captures until the task settles.
   *
   * @example
   * const primes = await pool.spawnCompute(() => sieve(limit));
   */
  spawnCompute<T>(fn: () => T, options?: TaskOptions): Task<Awaited<T>>;
  /**
   * Runs a closure on the worker with this index, from 0 to `threadCount - 1`.
   *
   * @example
   * const heap = await pool.spawnOn(0, () => process.memoryUsage().heapUsed);
   */
  spawnOn<T>(
    threadIndex: number,
    fn: (threadIndex: number) => T,
    options?: TaskOptions,
  ): Task<Awaited<T>>;
  /**
   * Runs a closure once on each worker, starting them all, and gives the results by index.
   *
   * @example
   * await pool.broadcast((threadIndex) => threadIndex); // [0, 1]
   */
  broadcast<T>(fn: (threadIndex: number) => T): Promise<Awaited<T>[]>;
  /**
   * Runs I/O work on the calling thread, at most `ioConcurrency` at once. The function gets a signal
   * that fires if its task is cancelled.
   *
   * @example
   * const text = await pool.spawnAsync((signal) => readFile(path, { encoding: 'utf8', signal }));
   */
  spawnAsync<T>(fn: (signal: AbortSignal) => T, options?: TaskOptions): Task<Awaited<T>>;
  /**
   * Runs closures in parallel and gives a tuple of their results. A failure cancels the rest.
   *
   * @example
   * const [low, high] = await pool.join(() => search(0, mid), () => search(mid, end));
   */
  join<const Fns extends readonly (() => unknown)[]>(
    ...fns: Fns
  ): Promise<{ -readonly [K in keyof Fns]: Awaited<ReturnType<Fns[K]>> }>;
  /**
   * Waits for `body` and for every task spawned in the scope, by the body or by another task. The
   * body's tasks give the first results, in spawn order; then come their tasks', level by level.
   * A failure cancels the rest.
   *
   * @example
   * const sizes = await pool.scope<number>((s) => {
   *   for (const file of files) s.spawn(() => compress(file).length);
   * });
   */
  scope<T = unknown>(body: (scope: Scope<T>) => unknown): Promise<T[]>;
  /**
   * Calls `fn`, and has the pipelines started inside it use this pool. In Node that holds after an
   * `await` too.
   *
   * @example
   * const index = await pool.install(() => library.buildIndex(documents));
   */
  install<T>(fn: () => T): T;
  /**
   * Resolves once all accepted work is finished. The pool stays open.
   *
   * @example
   * await pool.whenIdle();
   */
  whenIdle(): Promise<void>;
  /**
   * The pool's counters.
   *
   * @example
   * const { queued, busyWorkers } = pool.stats();
   */
  stats(): PoolStats;
  /**
   * Refuses new work, finishes what was accepted, and then ends the workers. It rejects only if a
   * teardown of `perThread` fails.
   *
   * @example
   * process.once('SIGTERM', () => pool.shutdown());
   */
  shutdown(): Promise<void>;
  /**
   * Ends the workers now. What is pending rejects with a `PoolClosedError`.
   *
   * @example
   * setTimeout(() => pool.terminate(), 10_000).unref();
   */
  terminate(): Promise<void>;
  /**
   * The same as `shutdown`.
   *
   * @example
   * await using pool = createPool();
   */
  [Symbol.asyncDispose](): Promise<void>;
}
