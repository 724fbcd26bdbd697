import { checkCount, checkFunction, ParamsError, type WorkerProvider } from '@pariter/core';
import type { AsyncVariable } from './async-variable.js';
import { type PoolConfig } from './options.js';
import type { WorkerSet } from './owner/worker-set.js';
import type { PoolContext } from './owner/worker-provider.js';
import { isAnyPoolBusy, type TaskTable } from './owner/task-table.js';
import type { PoolPlatform } from './platform.js';
import { providers, type PoolCore } from './pool-core.js';
import { tearDownThread } from './resources/per-thread.js';
import { CallerTaskExecutor } from './tasks/caller-task-executor.js';
import { TaskCaptures } from './tasks/task-captures.js';
import { ComputeTask, type TaskSpec, type TaskExecutor } from './tasks/compute-task.js';
import { IoTasks } from './tasks/io-tasks.js';
import { DeferredTaskExecutor } from './tasks/deferred-task-executor.js';
import { rejectedTask } from './tasks/accepted-task.js';
import { allInOrder } from './tasks/all-in-order.js';
import { checkTaskOptions } from './tasks/options.js';
import { ScopeRun } from './tasks/scope.js';
import type { Pool, PoolStats, Scope, Task, TaskOptions } from './types.js';
import { isWorker } from './worker/is-worker.js';

/** The one implementation of {@link Pool}. A bad argument throws; any other refusal rejects. */
export class ThreadPool implements Pool {
  readonly config: PoolConfig;
  declare readonly [Symbol.asyncDispose]: () => Promise<void>;
  readonly #core: PoolCore;
  readonly #platform: PoolPlatform;
  readonly #poolContext: AsyncVariable<PoolContext>;
  readonly #workers: WorkerSet;
  readonly #taskTable: TaskTable;
  readonly #provider: WorkerProvider;
  readonly #executor: TaskExecutor;
  readonly #captures: TaskCaptures;
  #io: IoTasks | undefined;

  constructor(core: PoolCore) {
    const { config } = core;
    const { platform, poolContext } = core.services;
    providers.set(this, core.provider);
    // As a method, its computed key would keep a bundler from dropping the class.
    Object.defineProperty(this, Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose'), {
      value: () => this.shutdown(),
      writable: true,
      configurable: true,
    });
    this.config = config;
    this.#core = core;
    this.#platform = platform;
    this.#poolContext = poolContext;
    this.#captures = new TaskCaptures(
      platform.closures,
      () => this.threadCount === 0,
      platform.threading,
    );
    this.#workers = core.workers;
    this.#taskTable = core.taskTable;
    this.#provider = core.provider;
    const chooseExecutor = (): TaskExecutor =>
      this.threadCount === 0
        ? new CallerTaskExecutor(platform)
        : (this.#workers.listener = new (platform.threading().WorkerTaskExecutor)(
            this.#workers,
            config.threads,
            platform,
          ));
    this.#executor = new DeferredTaskExecutor(platform, chooseExecutor);
  }

  get threadCount(): number {
    return this.#provider.threadCount;
  }

  get tasksInFlight(): number {
    const { compute, io } = this.#taskTable.counts;
    return compute + io;
  }

  get isIdle(): boolean {
    return this.#taskTable.isEmpty;
  }

  spawnCompute<T>(fn: () => T, options?: TaskOptions): Task<Awaited<T>> {
    checkFunction('spawnCompute(fn)', fn);
    const checked = checkTaskOptions('spawnCompute', options);
    return this.#accept(1, checked.signal, () => {
      // The first capture loads the parser, which takes about as long as a worker's start.
      this.#workers.prestart(1);
      const capture = this.#captures.of(fn, 'spawnCompute', 0);
      return this.#start({ capture, argument: 'none', options: checked });
    });
  }

  spawnOn<T>(index: number, fn: (index: number) => T, options?: TaskOptions): Task<Awaited<T>> {
    const last = Math.max(this.threadCount - 1, 0);
    if (checkCount('spawnOn(threadIndex)', index) > last) {
      throw new ParamsError(`spawnOn(threadIndex) must be from 0 to ${last}, but got ${index}.`);
    }
    checkFunction('spawnOn(threadIndex, fn)', fn);
    const checked = checkTaskOptions('spawnOn', options);
    return this.#accept(1, checked.signal, () => {
      const capture = this.#captures.of(fn, 'spawnOn', 1);
      return this.#start({ capture, argument: 'index', pinned: index, options: checked });
    });
  }

  broadcast<T>(fn: (index: number) => T): Promise<Awaited<T>[]> {
    checkFunction('broadcast(fn)', fn);
    const length = Math.max(this.threadCount, 1);
    return this.#startAll(length, () => {
      this.#workers.prestart(length);
      const capture = this.#captures.of(fn, 'broadcast', 1);
      return Array.from({ length }, (_, pinned) => ({ capture, argument: 'index', pinned }));
    });
  }

  join<Results>(...fns: readonly (() => unknown)[]): Promise<Results> {
    for (const fn of fns) checkFunction('Each argument of join', fn);
    return this.#startAll(fns.length, () => {
      this.#workers.prestart(fns.length);
      return fns.map((fn) => ({ capture: this.#captures.of(fn, 'join', 0), argument: 'none' }));
    });
  }

  spawnAsync<T>(fn: (signal: AbortSignal) => T, options?: TaskOptions): Task<Awaited<T>> {
    checkFunction('spawnAsync(fn)', fn);
    const checked = checkTaskOptions('spawnAsync', options);
    const io = (this.#io ??= new IoTasks(this.config, this.#taskTable, this.#platform));
    this.#core.io = io;
    return this.#accept(0, checked.signal, () => io.spawn(fn, checked));
  }

  scope<T>(body: (scope: Scope<T>) => unknown): Promise<T[]> {
    checkFunction('scope(body)', body);

    return this.#accept(
      0,
      undefined,
      () =>
        new ScopeRun(body as () => unknown, this.#taskTable, this.#captures, this.#anyExecutor())
          .results,
    );
  }

  install<T>(fn: () => T): T {
    checkFunction('install(fn)', fn);
    // Never released, since nothing tells when the last thing that `fn` started has ended.
    this.#poolContext.retain();
    return this.#poolContext.run({ provider: this.#provider }, fn);
  }

  whenIdle(): Promise<void> {
    return this.#taskTable.whenEmpty();
  }

  stats(): PoolStats {
    const { counts, byIndex } = this.#workers;
    return {
      workers: counts.running,
      busyWorkers: byIndex.filter((worker) => worker && worker.load > 0).length,
      workersStarted: counts.started,
      workersLost: counts.lost,
      queued: this.#executor.queued + (this.#io?.queued ?? 0),
      ...this.#taskTable.totals,
    };
  }

  async shutdown(): Promise<void> {
    this.#taskTable.close();
    await this.#taskTable.whenEmpty();
    try {
      await this.#workers.stop((worker) => worker.retire());
    } finally {
      // The calling thread has one value for all pools.
      if (!isAnyPoolBusy() && !isWorker()) await tearDownThread();
    }
  }

  terminate(): Promise<void> {
    this.#taskTable.close();
    this.#taskTable.abortAll();
    return this.#workers.stop((worker) => worker.stop());
  }

  #start(spec: TaskSpec): Task<unknown> {
    const executor = spec.pinned === undefined ? this.#anyExecutor() : this.#executor;
    const { capture } = spec;
    const context = capture.ready || capture.callsCaller ? this.#platform.snapshot?.() : undefined;
    return ComputeTask.start(context ? { ...spec, context } : spec, this.#taskTable, executor);
  }

  /** If every worker waited for an `onCaller` function that waits for a task, none would go on. */
  #anyExecutor(): TaskExecutor {
    const mayDeadlock =
      this.#core.services.isCalledBack.value && this.stats().busyWorkers === this.threadCount;
    return mayDeadlock ? new CallerTaskExecutor(this.#platform) : this.#executor;
  }

  /** Calls `begin` if the pool takes `count` more tasks for its workers. */
  #accept<T>(count: number, signal: AbortSignal | undefined, begin: () => unknown): Task<T> {
    try {
      if (signal?.aborted) throw signal.reason;
      this.#taskTable.checkOpen();
      if (count > 0) this.#taskTable.checkRoom(count);
      return begin() as Task<T>;
    } catch (error) {
      return rejectedTask(error);
    }
  }

  /** Starts all the tasks or none. */
  #startAll<Results>(count: number, makeSpecs: () => TaskSpec[]): Promise<Results> {
    return this.#accept(count, undefined, () => {
      const tasks = makeSpecs().map((spec) => this.#start(spec));
      return allInOrder(tasks, this.#platform.after);
    });
  }
}
