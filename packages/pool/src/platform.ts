import type { Runner } from '@pariter/core';

/** What pools need from the platform that they run on. */
export interface PoolPlatform {
  /** The runner of a pool that names none. */
  readonly runner: Runner;
  /** Gives the text of an expression whose value takes a `ThreadPort` and calls `serve`. Empty on a worker. */
  program(): string;
  /** Calls `action` after `ms`, without keeping the process alive. Gives a way to cancel that. */
  after(ms: number, action: () => void): () => void;
  /** The most workers that the environment allows the default pool. */
  threadCap?(): number | undefined;
}
