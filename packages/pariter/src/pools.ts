import { createPerThread, EveryThread, PoolRegistry, Pools } from '@pariter/pool';
import type { PerThread, Pool, PoolOptions, PoolPlatform } from '@pariter/pool';

let registry: PoolRegistry;
let held: Pools | undefined;
let setUpCalls: EveryThread | undefined;

/** Sets up this thread's pools. Each entry calls it once, as it loads. */
export function installPools(platform: PoolPlatform): PoolRegistry {
  return (registry = new PoolRegistry(platform));
}

export const poolRegistry = (): PoolRegistry => registry;

/** Made on first use, so that a bundler can leave tasks out. A worker calls it for captured pools. */
export const pools = (): Pools => (held ??= new Pools(registry));

/**
 * Makes a pool of its own for some work. Its workers start when they are needed.
 *
 * @example
 * const pool = createPool({ threads: 2, maxQueue: 100 });
 * await pool.spawnCompute(() => fibonacci(35));
 * await pool.shutdown();
 */
export function createPool(options?: PoolOptions): Pool {
  return pools().create(options);
}

/**
 * The pool that pipelines use unless told otherwise. It is made on first use.
 *
 * @example
 * const [a, b] = await defaultPool().join(() => solve(left), () => solve(right));
 */
export function defaultPool(): Pool {
  return pools().default;
}

/**
 * Sets the options of the default pool. It is for applications, and throws once that pool is made.
 *
 * @example
 * configureDefaultPool({ threads: 4 });
 */
export function configureDefaultPool(options: PoolOptions): void {
  pools().configureDefault(options);
}

/**
 * Runs set-up now, and once on every present and future worker before its next item, in the order
 * of the calls. It is for set-up that pariter cannot find or must not repeat by itself. The promise
 * rejects if `fn` cannot cross threads, or throws here or on an idle worker.
 *
 * @example
 * await everyThread(() => markdown.use({ breaks: true }));
 */
export function everyThread(fn: () => unknown): Promise<void> {
  const { platform, setUps } = registry.services;
  return (setUpCalls ??= new EveryThread(platform.closures, setUps)).run(fn);
}

/**
 * A value that each thread makes on its first `get()`, and keeps across runs and tasks. `teardown`
 * runs on that thread when its worker retires, the pool shuts down or the script ends.
 *
 * @example
 * const db = perThread(() => openDatabase(path), (db) => db.close());
 * await par(ids).map((id) => db.get().find(id)).collect();
 */
export function perThread<T>(
  init: () => T,
  teardown?: (value: Awaited<T>) => unknown,
): PerThread<T> {
  return createPerThread(init, teardown, registry.services.platform);
}
