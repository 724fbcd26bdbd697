import type { WorkerProvider } from '@pariter/core';
import type { AsyncVariable } from './async-variable.js';
import type { PoolConfig } from './options.js';
import type { SetUpList } from './owner/set-up-list.js';
import { TaskTable, type AcceptedWork } from './owner/task-table.js';
import { PoolWorkerProvider, type PoolContext } from './owner/worker-provider.js';
import { WorkerSet } from './owner/worker-set.js';
import type { PoolPlatform } from './platform.js';

/** What all the pools of one thread share. */
export interface ThreadServices {
  readonly platform: PoolPlatform;
  readonly poolContext: AsyncVariable<PoolContext>;
  readonly setUps: SetUpList;
  /** Set inside a function of `onCaller` that a worker waits for. */
  readonly isCalledBack: AsyncVariable<true>;
}

/** As much of a pool as pipelines need. An application that has no tasks holds no more than this. */
export class PoolCore {
  readonly workers: WorkerSet;
  readonly taskTable: TaskTable;
  readonly provider: WorkerProvider;
  /** The pool's `spawnAsync` tasks, once it has any. */
  io: { readonly current: AcceptedWork | undefined } | undefined;

  constructor(
    readonly config: PoolConfig,
    readonly services: ThreadServices,
    isDefault = false,
  ) {
    const { platform, poolContext } = services;
    const workers = (this.workers = new WorkerSet(config, services));
    const taskTable = (this.taskTable = new TaskTable(config, () => this.#enclosing()));
    const tracksNesting = !isDefault || config.maxQueue !== Infinity;
    const parts = { workers, taskTable, platform, poolContext, tracksNesting };
    this.provider = new PoolWorkerProvider(config, parts);
  }

  /** The accepted work whose code is running now, if that is known. */
  #enclosing(): AcceptedWork | undefined {
    const { provider, run } = this.services.poolContext.value ?? {};
    return provider === this.provider && run && run.tableIndex >= 0 ? run : this.io?.current;
  }
}

/** The workers of each thing that `withPool` takes. */
export const providers = new WeakMap<object, WorkerProvider>();
