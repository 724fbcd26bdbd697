import type { Runner } from '@pariter/core';
import type { Evaluate, Parser } from '@pariter/transfer';

/** What differs between the application's threads and a pool's workers. */
export interface ThreadHost {
  /** Whether runs keep their callbacks off this thread unless told otherwise. */
  readonly offloadsByDefault: boolean;
  /** May be called once `ready` gives no promise. */
  readonly evaluate: Evaluate;
  loadParser(): Parser | Promise<Parser>;
  /** A promise while something must be loaded or tried before work can start. */
  ready(sequential: boolean): Promise<void> | undefined;
  /** Whether this runner's threads can start. Undefined until `ready(false)` has found out. */
  mayStart(runner: Runner): boolean | undefined;
  /** The text of a worker's program. May be called once `mayStart` is true. */
  program(): string;
}
