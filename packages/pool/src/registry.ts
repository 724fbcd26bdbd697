import { ParamsError, show, type Executor, type Runner } from '@pariter/core';
import { checkPoolOptions, configure, isRunner, type PoolOptions } from './options.js';
import { makeContext, type Context, type PoolPlatform } from './platform.js';
import { ThreadPool, type Install } from './pool.js';
import type { Pool } from './types.js';

/** The pools of one thread: it makes them, and knows which one a pipeline should use. */
export class Pools {
  readonly #platform: PoolPlatform;
  readonly #byRunner = new WeakMap<Runner, ThreadPool>();
  #defaultOptions: PoolOptions = {};
  #default: ThreadPool | undefined;
  // Made on first use: following calls across `await` slows every promise of the process.
  #installed: Context<ThreadPool> | undefined;
  readonly #install: Install = (pool, fn) =>
    (this.#installed ??= makeContext(this.#platform)).run(pool, fn);

  constructor(platform: PoolPlatform) {
    this.#platform = platform;
  }

  create(options: unknown = {}): Pool {
    return this.#make(checkPoolOptions('createPool', options));
  }

  get default(): ThreadPool {
    return (this.#default ??= this.#make(this.#defaultOptions, this.#platform.threadCap?.()));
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

  /** The executor of a pool or of a runner's own pool. For undefined, that of the current pool. */
  executorFor(target: unknown): Executor {
    if (target !== undefined) return ThreadPool.executorOf(this.#poolOf(target));
    return ThreadPool.executorOf(this.#installed?.getStore() ?? this.default);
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

  #make(options: PoolOptions, cap?: number): ThreadPool {
    // The copy of the library that lives on a worker has no program, and so starts no threads.
    const most = this.#platform.program() === '' ? 0 : cap;
    return new ThreadPool(
      configure(options, this.#platform.runner, most),
      this.#platform,
      this.#install,
    );
  }
}
