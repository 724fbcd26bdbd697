import { TransferError } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { BoundCallback } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { RunCallbacks } from './callbacks.js';
import type { RunContext } from './context.js';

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

/** For a segment that stores into its source: the doubt, if a callback can read that elsewhere. */
export function doubtAboutSource(run: RunCallbacks, { leaves }: Segment): Error | undefined {
  const isCaptured = ({ source }: Flow): boolean =>
    source?.kind === 'array' && run.capture().readsElementsOf?.(source.values) === true;
  if (!run.fallback.isAllowed || !leaves.some(isCaptured)) return undefined;
  return new TransferError(
    'A callback captures the array that the run changes in place, so it would not see the writes ' +
      'of other threads. Read from a copy, or write to another array.',
  );
}

/** Whether a phase's callbacks get writable views as items, of which a worker would have copies. */
export function needsCaller({ flow, callbacks, isDownstream }: Segment, run: RunContext): boolean {
  if (!isDownstream || !has(flow, Trait.Unshared) || callbacks.length === 0) return false;
  if (run.callerWorks) return true;
  throw new TransferError(
    'Chunks of chunksMut cannot be offloaded after a step that waits for items in order, such as ' +
      'enumerate after filter, because writes to them would be lost. Write to them before that ' +
      'step, or make the array with sharedArray.',
  );
}
