import { ParamsError, show, type WorkerProvider, type Runner } from '@pariter/core';
import { registerThreadLocal } from '@pariter/transfer';
import { AsyncVariable } from './async-variable.js';
import {
  checkPoolOptions,
  configure,
  isRunner,
  type PoolConfig,
  type PoolOptions,
} from './options.js';
import { SetUpList } from './owner/set-up-list.js';
import type { PoolContext } from './owner/worker-provider.js';
import type { PoolPlatform } from './platform.js';
import { ThreadPool, type ThreadServices } from './pool.js';
import { WorkerLocalPool } from './worker-local-pool.js';
import type { Pool } from './types.js';
import { isWorker } from './worker/is-worker.js';

/** The pools of one thread: it makes them, and knows which one a pipeline should use. */
export class PoolRegistry {
  readonly #services: ThreadServices;
  readonly #byRunner = new WeakMap<Runner, ThreadPool>();
  #defaultOptions: PoolOptions = {};
  #default: ThreadPool | undefined;
  #workerLocal: ThreadPool | undefined;

  constructor(platform: PoolPlatform) {
    const poolContext = new AsyncVariable<PoolContext>(platform);
    this.#services = { platform, poolContext, setUps: new SetUpList(platform.closures) };
    registerThreadLocal(
      ThreadPool,
      () => (this.#workerLocal ??= new WorkerLocalPool(this.#configure({}, 0), this.#services)),
    );
  }

  create(options: unknown = {}): Pool {
    return this.#make(checkPoolOptions('createPool', options));
  }

  get default(): ThreadPool {
    if (this.#default) return this.#default;
    const config = this.#configure(this.#defaultOptions, this.#services.platform.threadCap?.());
    return (this.#default = new ThreadPool(config, this.#services, true));
  }

  configureDefault(options: unknown): void {
    const checked = checkPoolOptions('configureDefaultPool', options);
    if (this.#default !== undefined) {
      throw new ParamsError(
        'configureDefaultPool was called after the default pool was made. Call it before the first pipeline or task, or use createPool.',
      );
    }
    this.#defaultOptions = checked;
  }

  /** Runs `fn` here, and on every present and future worker of every pool. */
  everyThread(fn: () => unknown): Promise<void> {
    return this.#services.setUps.run(fn);
  }

  /** The workers of a pool or of a runner's own pool. For undefined, those of the current pool. */
  providerFor(target: unknown): WorkerProvider {
    if (target !== undefined) return ThreadPool.providerOf(this.#poolOf(target));
    return this.#services.poolContext.value?.provider ?? ThreadPool.providerOf(this.default);
  }

  #poolOf(target: unknown): ThreadPool {
    if (target instanceof ThreadPool) return target;
    const known = this.#byRunner.get(target as Runner);
    if (known !== undefined) return known;
    if (!isRunner(target)) {
      throw new ParamsError(
        `Expected a pool from createPool(), or a Runner with name, parallelism, sharedMemory and spawn, but got ${show(target)}.`,
      );
    }
    const pool = this.#make({ runner: target });
    this.#byRunner.set(target, pool);
    return pool;
  }

  #make(options: PoolOptions): ThreadPool {
    return new ThreadPool(this.#configure(options), this.#services);
  }

  #configure(options: PoolOptions, cap?: number): PoolConfig {
    return configure(options, this.#services.platform.runner, isWorker() ? 0 : cap);
  }
}
