import type { Executor } from '@pariter/core';
import type { PoolConfig } from './options.js';
import { Crew } from './owner/crew.js';
import { PoolExecutor } from './owner/executor.js';
import { Ledger } from './owner/ledger.js';
import type { PoolPlatform } from './platform.js';

/** A set of worker threads. */
export interface Pool {
  readonly config: PoolConfig;
  readonly threadCount: number;
  shutdown(): Promise<void>;
  terminate(): Promise<void>;
}

export class ThreadPool implements Pool {
  readonly config: PoolConfig;
  readonly #executor: Executor;
  readonly #crew: Crew;
  readonly #ledger: Ledger;

  constructor(config: PoolConfig, platform: PoolPlatform) {
    this.config = config;
    this.#crew = new Crew(config, platform);
    this.#ledger = new Ledger(config);
    this.#executor = new PoolExecutor(config, this.#crew, this.#ledger);
  }

  static executorOf(pool: ThreadPool): Executor {
    return pool.#executor;
  }

  get threadCount(): number {
    return this.config.threads;
  }

  async shutdown(): Promise<void> {
    this.#ledger.close();
    await this.#ledger.whenEmpty();
    await this.#crew.stop();
  }

  terminate(): Promise<void> {
    this.#ledger.close();
    this.#ledger.abortAll();
    return this.#crew.stop();
  }
}
