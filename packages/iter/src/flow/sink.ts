import type { AnyFunction } from '@pariter/transfer';
import type { BoundCallback, State } from './callback.js';
import type { Argument, CodeWriter, Flow, Next } from './flow.js';

/** Gives the loop over positions `start` to `end`, with `step` as the code for each item. */
export type Loop = (step: Next, start?: string, end?: string) => string;

/** A step that the calling thread takes for each item. */
export interface InOrderStep {
  /** Makes the step for one run. It is given the result so far and an item, and gives the next result. */
  open(host: CallerHost): (result: unknown, item: unknown) => unknown;
  /** The `using` state that it needs, though no callback may run on the calling thread. */
  readonly state?: State | undefined;
  /** Whether a result makes further items needless. */
  isFinal?(result: unknown): boolean;
  /** Whether every list needs it. Otherwise short ones go to `combine`. */
  readonly isAlways: boolean;
}

/** What a run offers to such a step. */
export interface CallerHost {
  /** A callback of the run, as the calling thread should call it. */
  functionOf(callback: BoundCallback): AnyFunction;
  stateOf(callback: Pick<BoundCallback, 'state'>): unknown;
}

/**
 * What a terminal does with the items. Each thread runs its blocks into an accumulator, which is
 * plain data so that it can cross; the caller merges these into a total, in source order.
 */
export interface Sink<Acc = unknown, Result = unknown> {
  /** Sinks with the same tag emit the same code. */
  readonly tag: string;
  readonly callbacks?: readonly BoundCallback[];
  readonly args?: readonly Argument[];
  /** An expression for a new accumulator. It may use `out.room`. */
  readonly empty: string;
  /** Code that runs `loop` into `acc`, which may hold the results of the positions just before. */
  emit(code: CodeWriter, loop: Loop): string;
  /** An expression for the arrays in `acc` that the sink made, after it has cut their spare room. */
  readonly sealed?: string;
  /** Whether it stores into the source. */
  readonly writesSource?: boolean;

  /** The total before any item. The caller's own blocks run straight into it when it is their turn. */
  seed(): Acc;
  /** Adds the accumulator of the positions that follow. */
  merge(total: Acc, piece: Acc): void;
  /** Refuses a number of items that it could not hold. */
  readonly checkCount?: (count: number) => void;
  /** Hears that `total` now covers `done` positions of `all`, so that it can make room in time. */
  reserve?(total: Acc, done: number, all: number): void;
  finish(total: Acc): Result;

  /** One value that the accumulator holds for the user, to check that it could cross. */
  sample?(acc: Acc): unknown;
  /** For an accumulator that grows with each item: an estimate of the time to copy it. */
  copyMs?(acc: Acc, estimate: (value: unknown) => number): number;
  /**
   * For a sink that merges by the user's callback, which may not be allowed on the calling thread.
   * Its accumulator is a list of partial results, and `merge` only lines them up. This gives a flow
   * whose one item stands for all of `partials`, or undefined if they need no work.
   */
  combine?(partials: unknown[]): Flow | undefined;
  /**
   * For a sink whose accumulators may be lists of items that must be taken one by one, in order, on
   * the calling thread. Threads then stay a bounded way ahead of that.
   */
  readonly inOrder?: InOrderStep;
  /** Why threads might give another answer than a loop, with this sink. */
  readonly doubt?: Error | undefined;
  /** Overrides `iterationOrder`. */
  readonly order?: 'ordered' | 'arbitrary' | undefined;
  /** Whether the accumulator holds items untouched, so that they can come back as the originals. */
  readonly holdsItems?: boolean;
  /** Whether the accumulator is a plain array that grows with each item. */
  readonly isList?: boolean;
  /** Whether the accumulator's size is much the same for few items as for many. */
  readonly isSummary?: boolean;
}
