import { registerThreadLocal } from '@pariter/transfer';
import { checkPoolOptions } from './options.js';
import { ThreadPool } from './pool.js';
import type { PoolRegistry } from './registry.js';
import type { Pool } from './types.js';
import { WorkerLocalPool } from './worker-local-pool.js';

/** The pools that the application holds, on one thread. Making it lets callbacks capture them. */
export class Pools {
  #default: Pool | undefined;
  #workerLocal: Pool | undefined;

  constructor(private readonly registry: PoolRegistry) {
    registerThreadLocal(
      ThreadPool,
      () => (this.#workerLocal ??= new WorkerLocalPool(registry.createCore({}, 0))),
    );
  }

  create(options: unknown = {}): Pool {
    return new ThreadPool(this.registry.createCore(checkPoolOptions('createPool', options)));
  }

  get default(): Pool {
    return (this.#default ??= new ThreadPool(this.registry.defaultCore));
  }

  configureDefault(options: unknown): void {
    this.registry.configureDefault(checkPoolOptions('configureDefaultPool', options));
  }
}
