import type { Admission, WorkerProvider, JobLink, JobEvents } from '@pariter/core';
import type { AsyncVariable } from '../async-variable.js';
import type { PoolConfig } from '../options.js';
import type { PoolPlatform, AsyncSnapshot } from '../platform.js';
import { isWorker } from '../worker/is-worker.js';
import type { WorkerSet } from './worker-set.js';
import type { AcceptedWork, TaskTable } from './task-table.js';
import type { WorkerHandle } from './worker-handle.js';

/** Where code is: inside `install`, or inside a callback of `run`. Its pipelines use `provider`. */
export interface PoolContext {
  readonly provider: WorkerProvider;
  readonly run?: AcceptedWork;
}

/** The parts of a pool that its pipeline runs use. */
export interface PoolParts {
  readonly workers: WorkerSet;
  readonly taskTable: TaskTable;
  readonly platform: PoolPlatform;
  readonly poolContext: AsyncVariable<PoolContext>;
  /** False if a pipeline fares the same whether or not it is known to be inside another. */
  readonly tracksNesting: boolean;
}

/** A pool, as pipelines see it. */
export class PoolWorkerProvider implements WorkerProvider {
  readonly parallelism: number;
  readonly sharedMemory: boolean;
  readonly isOnWorker = isWorker();
  readonly #config: PoolConfig;
  readonly #pool: PoolParts;

  constructor(config: PoolConfig, pool: PoolParts) {
    const { runner } = config;
    this.#config = config;
    this.parallelism = Math.max(runner.parallelism, 1);
    this.sharedMemory = runner.sharedMemory;
    this.#pool = pool;
  }

  get threadCount(): number {
    const { threads, runner } = this.#config;
    return this.#pool.platform.mayStart?.(runner) === false ? 0 : threads;
  }

  get startedCount(): number {
    return this.#pool.workers.counts.running;
  }

  admit(onTerminate: (error: Error) => void, mayNest: boolean): Admission {
    const pool = this.#pool;
    pool.taskTable.checkOpen();
    pool.taskTable.checkRoom(1);
    const run = new AdmittedRun(pool, onTerminate, mayNest && pool.tracksNesting && this);
    pool.taskTable.add(run);
    return run;
  }
}

class AdmittedRun implements Admission, AcceptedWork {
  tableIndex = -1;
  readonly kind = 'compute';
  readonly #pool: PoolParts;
  readonly #onTerminate: (error: Error) => void;
  readonly #context: PoolContext | undefined;
  #snapshot: AsyncSnapshot | undefined;
  #links: Map<WorkerHandle, JobLink> | undefined;

  /** @param provider - That of the pipelines which its callbacks start, if they are tracked. */
  constructor(
    pool: PoolParts,
    onTerminate: (error: Error) => void,
    provider: WorkerProvider | false,
  ) {
    this.#pool = pool;
    this.#onTerminate = onTerminate;
    if (!provider) return;
    this.#context = { provider, run: this };
    pool.poolContext.retain();
  }

  within<T>(action: () => T): T {
    const context = this.tableIndex < 0 ? undefined : this.#context;
    const inContext = context ? () => this.#pool.poolContext.run(context, action) : action;
    if (this.#snapshot) return this.#snapshot(inContext);
    const result = inContext();
    // Only now, since most runs are over after their first step.
    if (this.tableIndex >= 0) this.#snapshot = this.#pool.platform.snapshot?.();
    return result;
  }

  prestart(workers: number): void {
    this.#pool.workers.prestart(workers);
  }

  openJob(spec: unknown, transfer: readonly ArrayBuffer[], events: JobEvents): JobLink | undefined {
    if (this.tableIndex < 0) return undefined;
    const links = (this.#links ??= new Map<WorkerHandle, JobLink>());
    const worker = this.#pool.workers.leastBusy((candidate) => !links.has(candidate));
    if (worker === undefined) return undefined;
    const link = worker.open(spec, transfer, {
      ...events,
      lost(error, wasIdle) {
        links.delete(worker);
        events.lost(error, wasIdle);
      },
    });
    links.set(worker, link);
    return {
      ...link,
      close() {
        if (links.get(worker) === link) links.delete(worker);
        link.close();
      },
    };
  }

  release(): void {
    if (!this.#pool.taskTable.remove(this)) return;
    if (this.#context) this.#pool.poolContext.release();
    if (this.#links) for (const link of this.#links.values()) link.close();
  }

  abort(error: Error): void {
    this.release();
    this.#onTerminate(error);
  }
}
