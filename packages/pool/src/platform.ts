import type { Runner, Scheduler } from '@pariter/core';
import type { Closures } from '@pariter/transfer';
import type { Threading } from './owner/threading.js';

/** A value that follows a call into what it starts, as Node's `AsyncLocalStorage` does. */
export interface AsyncStorage<T> {
  run<R>(value: T, fn: () => R): R;
  getStore(): T | undefined;
  /** Stops any cost of following calls, until the next `run`. */
  disable?(): void;
}

/** Calls `fn` with the values that every `AsyncStorage` had at some earlier time. */
export type AsyncSnapshot = <R>(fn: () => R) => R;

/** What pools need from the platform that they run on. */
export interface PoolPlatform {
  /** The runner of a pool that names none. */
  readonly runner: Runner;
  readonly closures: Closures;
  /** Steps the tasks of a pool that has no workers. */
  readonly scheduler: Scheduler;
  /** Gives the text of an expression whose value takes a `ThreadPort` and calls `serve`. */
  program(runner: Runner): string;
  /** Gives `threading`. It is called only once `ready` is over, and so may load with that. */
  threading(): Threading;
  /** Calls `action` after `ms`, without keeping the process alive. Gives a way to cancel that. */
  after(ms: number, action: () => void): () => void;
  /** As `after`, but the process waits for it. */
  delay(ms: number, action: () => void): () => void;
  /** Calls `action` once the process has nothing left to do, and gives a way to cancel that. */
  beforeExit?(action: () => void): () => void;
  /** A promise while the platform has something to find out or load before a task can start. */
  ready?(): Promise<void> | undefined;
  /** Whether this runner's threads can start here. Undefined until `ready` has found out. */
  mayStart?(runner: Runner): boolean | undefined;
  /** The most workers that the environment allows the default pool. */
  threadCap?(): number | undefined;
  /** Makes storage whose value survives an `await`, where the platform has such a thing. */
  createAsyncStorage?<T>(): AsyncStorage<T>;
  /** Records the value of every `AsyncStorage`, the application's too. */
  snapshot?(): AsyncSnapshot;
}

/** A timer that is set for longer fires at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
