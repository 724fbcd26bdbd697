import { Scheduler, type WorkerProvider } from '@pariter/core';
import { Pools, type Pool, type PoolOptions } from '@pariter/pool';
import {
  after,
  asyncContext,
  defer,
  snapshot,
  threadCap,
  workerThreadsRunner,
} from '@pariter/runner-node';
import program from 'embed-lazily:./worker.js';
import { closures } from './closures.js';

/** Shares the calling thread among its runs. */
export const scheduler = new Scheduler(defer);

const pools = new Pools({
  runner: workerThreadsRunner,
  program,
  closures,
  scheduler,
  after,
  threadCap,
  context: asyncContext,
  snapshot,
});

/** The executor of a pool or a runner. For undefined, that of the installed or the default pool. */
// Not a wrapper function, which the minifier of webpack 5.114 inlines into invalid code.
export const providerFor: (poolOrRunner: unknown) => WorkerProvider = pools.providerFor.bind(pools);

/**
 * Makes a pool of its own for some work. Its workers start when they are needed.
 *
 * @example
 * const pool = createPool({ threads: 2, maxQueue: 100 });
 * await pool.spawnCompute(() => fibonacci(35));
 * await pool.shutdown();
 */
export function createPool(options?: PoolOptions): Pool {
  return pools.create(options);
}

/**
 * The pool that pipelines use unless told otherwise. It is made on first use.
 *
 * @example
 * const [a, b] = await defaultPool().join(() => solve(left), () => solve(right));
 */
export function defaultPool(): Pool {
  return pools.default;
}

/**
 * Sets the options of the default pool. It is for applications, and throws once that pool is made.
 *
 * @example
 * configureDefaultPool({ threads: 4, resourceLimits: { maxOldGenerationSizeMb: 512 } });
 */
export function configureDefaultPool(options: PoolOptions): void {
  pools.configureDefault(options);
}

export { workerThreadsRunner };
