import { TransferError } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { BoundCallback } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { RunCallbacks } from './callbacks.js';

/** The segment's callbacks that get its source's items, and not something made of them. */
export function gettingSourceItems({ flow, sink }: Segment): BoundCallback[] {
  const of = (callbacks: readonly BoundCallback[], inputs: readonly Flow[]): BoundCallback[] => [
    ...(inputs.some((input) => has(input, Trait.Transforms)) ? [] : callbacks),
    ...inputs.flatMap((input) => of(input.callbacks, input.inputs)),
  ];
  return of(sink.callbacks ?? [], [flow]);
}

/** For a segment whose items may be overlapping windows: the doubt, if a callback writes to one. */
export function doubtAboutWindows(run: RunCallbacks, segment: Segment): Error | undefined {
  // After a `map`, an item only may be a window. That is no reason to refuse an offloaded run.
  const suspects = run.fallback.isAllowed ? run.callbacks : gettingSourceItems(segment);
  if (!suspects.some((each) => run.capture().writesToItem?.(each)?.isCertain)) return undefined;
  return new TransferError(
    'A callback writes to a window, which overlaps its neighbours, so threads would not see ' +
      "each other's writes. Use chunks, or write to another array.",
  );
}
