import type { WorkerProvider } from '@pariter/core';
import { PoolRegistry, type Pool, type PoolOptions, type PoolPlatform } from '@pariter/pool';

let registry: PoolRegistry;

/**
 * Sets up this thread's pools. Each entry calls it once, as it loads. The result gives the workers
 * of a pool or a runner, or for undefined, those of the installed or the default pool.
 */
export function installPools(platform: PoolPlatform): (poolOrRunner: unknown) => WorkerProvider {
  registry = new PoolRegistry(platform);
  // Not a wrapper function, which the minifier of webpack 5.114 inlines into invalid code.
  return registry.providerFor.bind(registry);
}

/**
 * Makes a pool of its own for some work. Its workers start when they are needed.
 *
 * @example
 * const pool = createPool({ threads: 2, maxQueue: 100 });
 * await pool.spawnCompute(() => fibonacci(35));
 * await pool.shutdown();
 */
export function createPool(options?: PoolOptions): Pool {
  return registry.create(options);
}

/**
 * The pool that pipelines use unless told otherwise. It is made on first use.
 *
 * @example
 * const [a, b] = await defaultPool().join(() => solve(left), () => solve(right));
 */
export function defaultPool(): Pool {
  return registry.default;
}

/**
 * Sets the options of the default pool. It is for applications, and throws once that pool is made.
 *
 * @example
 * configureDefaultPool({ threads: 4 });
 */
export function configureDefaultPool(options: PoolOptions): void {
  registry.configureDefault(options);
}
