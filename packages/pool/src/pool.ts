import {
  checkCount,
  checkFunction,
  checkSignal,
  ParamsError,
  type WorkerProvider,
} from '@pariter/core';
import type { Ambient } from './ambient.js';
import { checkOptions, type PoolConfig } from './options.js';
import { Crew } from './owner/crew.js';
import { PoolExecutor, type Frame } from './owner/executor.js';
import { Ledger, type Entry } from './owner/ledger.js';
import type { PoolPlatform } from './platform.js';
import { CallerVenue } from './tasks/caller-venue.js';
import { Captures } from './tasks/captures.js';
import { ComputeTask, type Assignment, type Venue } from './tasks/compute-task.js';
import { Dispatcher } from './tasks/dispatcher.js';
import { forward } from './tasks/forward.js';
import { IoTasks } from './tasks/io-tasks.js';
import { LateVenue } from './tasks/late-venue.js';
import { refused } from './tasks/pending.js';
import { ScopeRun, type ScopeHost } from './tasks/scope.js';
import type { Pool, PoolStats, Scope, Task, TaskOptions } from './types.js';

const asyncDispose: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

function signalOf(method: string, options: unknown): AbortSignal | undefined {
  if (options === undefined) return undefined;
  return checkOptions<TaskOptions>(`${method}: options`, options, { signal: checkSignal }).signal;
}

/** The one implementation of {@link Pool}. A bad argument throws; any other refusal rejects. */
export class ThreadPool implements Pool {
  readonly config: PoolConfig;
  readonly #platform: PoolPlatform;
  readonly #frames: Ambient<Frame>;
  readonly #crew: Crew;
  readonly #ledger: Ledger;
  readonly #executor: WorkerProvider;
  readonly #venue: Venue;
  readonly #captures: Captures;
  #io: IoTasks | undefined;

  constructor(
    config: PoolConfig,
    platform: PoolPlatform,
    frames: Ambient<Frame>,
    isDefault = false,
  ) {
    this.config = config;
    this.#platform = platform;
    this.#frames = frames;
    this.#captures = new Captures(platform.closures);
    this.#crew = new Crew(config, platform);
    this.#ledger = new Ledger(config, () => this.#enclosing());
    const tracksNesting = !isDefault || config.maxQueue !== Infinity;
    const host = { crew: this.#crew, ledger: this.#ledger, platform, frames, tracksNesting };
    this.#executor = new PoolExecutor(config, host);
    const chooseVenue = (): Venue =>
      this.threadCount === 0
        ? new CallerVenue(platform)
        : (this.#crew.listener = new Dispatcher(this.#crew, config.threads, platform.after));
    this.#venue = platform.ready ? new LateVenue(platform, chooseVenue) : chooseVenue();
  }

  static executorOf(pool: ThreadPool): WorkerProvider {
    return pool.#executor;
  }

  get threadCount(): number {
    return this.#executor.threadCount;
  }

  get tasksInFlight(): number {
    const { compute, io } = this.#ledger.counts;
    return compute + io;
  }

  get isIdle(): boolean {
    return this.#ledger.isEmpty;
  }

  spawnCompute<T>(fn: () => T, options?: TaskOptions): Task<Awaited<T>> {
    checkFunction('spawnCompute(fn)', fn);
    const signal = signalOf('spawnCompute', options);
    return this.#accept(1, signal, () => {
      // The first capture loads the parser, which takes about as long as a worker's start.
      this.#crew.prestart(1);
      const capture = this.#captures.of(fn, 'spawnCompute', 0);
      return this.#start({ capture, argument: 'none', signal });
    });
  }

  spawnOn<T>(index: number, fn: (index: number) => T, options?: TaskOptions): Task<Awaited<T>> {
    const last = Math.max(this.threadCount - 1, 0);
    if (checkCount('spawnOn(threadIndex)', index) > last) {
      throw new ParamsError(`spawnOn(threadIndex) must be from 0 to ${last}, but got ${index}.`);
    }
    checkFunction('spawnOn(threadIndex, fn)', fn);
    const signal = signalOf('spawnOn', options);
    return this.#accept(1, signal, () => {
      const capture = this.#captures.of(fn, 'spawnOn', 1);
      return this.#start({ capture, argument: 'index', pinned: index, signal });
    });
  }

  broadcast<T>(fn: (index: number) => T): Promise<Awaited<T>[]> {
    checkFunction('broadcast(fn)', fn);
    const length = Math.max(this.threadCount, 1);
    return this.#together(length, () => {
      this.#crew.prestart(length);
      const capture = this.#captures.of(fn, 'broadcast', 1);
      return Array.from({ length }, (_, pinned) => ({ capture, argument: 'index', pinned }));
    });
  }

  join<Results>(...fns: readonly (() => unknown)[]): Promise<Results> {
    for (const fn of fns) checkFunction('Each argument of join', fn);
    return this.#together(fns.length, () => {
      this.#crew.prestart(fns.length);
      return fns.map((fn) => ({ capture: this.#captures.of(fn, 'join', 0), argument: 'none' }));
    });
  }

  spawnAsync<T>(fn: (signal: AbortSignal) => T, options?: TaskOptions): Task<Awaited<T>> {
    checkFunction('spawnAsync(fn)', fn);
    const signal = signalOf('spawnAsync', options);
    const io = (this.#io ??= new IoTasks(this.config, this.#ledger, this.#platform));
    return this.#accept(0, signal, () => io.spawn(fn, signal));
  }

  scope<T>(body: (scope: Scope<T>) => unknown): Promise<T[]> {
    checkFunction('scope(body)', body);
    const host: ScopeHost = {
      ledger: this.#ledger,
      capture: (fn) => this.#captures.of(fn, 'spawn', 1),
      forward: (closure) => forward(closure, this.#platform.closures),
      start: (assignment) => this.#start(assignment),
    };
    return this.#accept(0, undefined, () => new ScopeRun(host, body as () => unknown).results);
  }

  install<T>(fn: () => T): T {
    checkFunction('install(fn)', fn);
    // Never released, since nothing tells when the last thing that `fn` started has ended.
    this.#frames.retain();
    return this.#frames.run({ executor: this.#executor }, fn);
  }

  whenIdle(): Promise<void> {
    return this.#ledger.whenEmpty();
  }

  stats(): PoolStats {
    const { counts, workers } = this.#crew;
    return {
      workers: counts.running,
      busyWorkers: workers.filter((worker) => worker && worker.load > 0).length,
      workersStarted: counts.started,
      workersLost: counts.lost,
      queued: this.#venue.queued + (this.#io?.queued ?? 0),
      ...this.#ledger.totals,
    };
  }

  async shutdown(): Promise<void> {
    this.#ledger.close();
    await this.#ledger.whenEmpty();
    await this.#crew.stop();
  }

  terminate(): Promise<void> {
    this.#ledger.close();
    this.#ledger.abortAll();
    return this.#crew.stop();
  }

  [asyncDispose](): Promise<void> {
    return this.shutdown();
  }

  /** The accepted work whose code is running now, if that is known. */
  #enclosing(): Entry | undefined {
    const { executor, run } = this.#frames.value ?? {};
    return executor === this.#executor && run && run.place >= 0 ? run : this.#io?.current;
  }

  #start(assignment: Assignment): Task<unknown> {
    const task = new ComputeTask(assignment, this.#ledger, this.#venue);
    task.start();
    return task.task;
  }

  /** Calls `begin` if the pool takes `count` more tasks for its workers. */
  #accept<T>(count: number, signal: AbortSignal | undefined, begin: () => unknown): Task<T> {
    try {
      if (signal?.aborted) throw signal.reason;
      this.#ledger.checkOpen();
      if (count > 0) this.#ledger.checkRoom(count);
      return begin() as Task<T>;
    } catch (error) {
      return refused(error);
    }
  }

  /** Starts all the tasks or none. A failure cancels the rest. */
  #together<Results>(count: number, assign: () => Assignment[]): Promise<Results> {
    return this.#accept(count, undefined, () => {
      const tasks = assign().map((assignment) => this.#start(assignment));
      return Promise.all(tasks).catch((error: unknown) => {
        for (const task of tasks) task.cancel(error);
        throw error;
      });
    });
  }
}
