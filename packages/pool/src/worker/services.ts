import type { JobFactory, Scheduler } from '@pariter/core';
import type { Closures, Revive } from '@pariter/transfer';
import type { HostedSetUp } from './hosted-set-up.js';
import type { PoolChannel } from './pool-channel.js';

/** What a worker needs from its platform. */
export interface ServeOptions {
  readonly jobs: JobFactory;
  readonly revive: Revive;
  /** How closures leave this thread. Called only once a task of a scope spawns another. */
  closures(): Closures;
  /** Calls its argument in a later turn of the event loop, as `setImmediate` does. */
  defer(turn: () => void): void;
}

/** What the jobs and tasks of one worker share. */
export interface WorkerServices extends ServeOptions {
  readonly index: number;
  readonly channel: PoolChannel;
  readonly scheduler: Scheduler;
  readonly setUp: HostedSetUp;
}
