import type { Pool, PoolOptions } from '@pariter/pool';
import { pools } from './install.js';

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
 * configureDefaultPool({ threads: 4 });
 */
export function configureDefaultPool(options: PoolOptions): void {
  pools.configureDefault(options);
}
