import type { JobFactory, Scheduler } from '@pariter/core';
import type { Closures, Revive } from '@pariter/transfer';
import type { Remote } from 'comlink';
import type { CallerControl } from '../protocol.js';
import type { HostedSetUp } from './hosted-set-up.js';
import type { PoolChannel } from './pool-channel.js';
import type { RecycleCheck } from './recycle-check.js';

/** What a worker needs from its platform. */
export interface ServeOptions {
  readonly jobs: JobFactory;
  readonly revive: Revive;
  /** How closures leave this thread. Called only once a task of a scope spawns another. */
  closures(): Closures;
  /** Calls its argument in a later turn of the event loop, as `setImmediate` does. */
  defer(turn: () => void): void;
  /** How much of this thread's heap is in use, where that can be known. */
  readonly usedHeapBytes?: () => number;
}

/** What the jobs and tasks of one worker share. */
export interface WorkerServices extends ServeOptions {
  readonly index: number;
  readonly channel: PoolChannel;
  readonly scheduler: Scheduler;
  readonly setUp: HostedSetUp;
  readonly recycling: RecycleCheck;
  /** Gives the way to call an `onCaller` function. */
  remoteCall(): Remote<CallerControl>['call'];
}
