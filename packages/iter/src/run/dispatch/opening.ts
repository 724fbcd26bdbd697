import type { Purity } from '@pariter/transfer';
import { listingOf } from '../../compile/emit.js';
import { has, Trait } from '../../flow/flow.js';
import type { OpenPhase } from '../../thread/protocol.js';
import type { PhaseContext } from '../context.js';
import { sourceSetup } from '../input.js';

/** The message that opens a phase, less what differs from worker to worker. */
export type Opening = Omit<OpenPhase, 'fixed' | 'counters' | 'simd'>;

/** Undefined unless the phase ends in a reduction that may group its items. */
function operatorPurity({ run, segment: { sink } }: PhaseContext): Purity | undefined {
  const op = sink.inOrder && sink.callbacks?.[0];
  if (!op) return undefined;
  // A third parameter is the state of `using`, which can be anything.
  return (op.fn.length < 3 && run.callbacks.capture().purityOf?.(op)) || 'unknown';
}

/** Describes the phase to its workers. This moves its cursor to shared memory, if there is any. */
export function openingOf(phase: PhaseContext): Opening {
  const { id, run, segment, tracker, sizer, transferCost } = phase;
  const { flow, sink } = segment;
  const { cursor, scan } = tracker.input;
  const gate = tracker.gate?.state;
  const { sharedMemory } = run.provider;
  const { isAllowed, coversRefusals } = run.fallback;
  const { isImported = false } = run.callbacks.capture();
  // Running such a position again would apply its writes twice.
  const writesInPlace = has(flow, Trait.Writable) && !has(flow, Trait.Unshared);
  const keepsItems = !!sink.holdsItems || tracker.claims !== undefined;
  return {
    kind: 'open',
    phase: id,
    shape: segment.shape.id,
    listing: listingOf(segment),
    indices: segment.callbacks.map((callback) => [
      run.callbacks.callbacks.indexOf(callback),
      callback.state ? run.callbacks.states.indexOf(callback.state) : -1,
    ]),
    args: segment.args,
    source: sourceSetup(segment, tracker.input),
    scanner: scan?.scanner.name,
    rules: sizer.rules,
    length: cursor.length,
    cursor: sharedMemory ? cursor.share() : undefined,
    // What a worker pulls for itself could not be run again if imported code ended that worker.
    pulls:
      sharedMemory &&
      transferCost.inputs.areEmpty &&
      !tracker.isGated &&
      !isImported &&
      !(gate && run.settings.verify),
    isOrdered: tracker.rules.isOrdered,
    isSummary: sink.isSummary ?? false,
    purity: operatorPurity(phase),
    refersToItems: (sink.holdsItems ?? false) && !has(flow, Trait.Transforms),
    reportsChanges: tracker.claims !== undefined,
    keepsItems,
    numbersObjects: keepsItems || !!gate?.needsRehearsal,
    watchesCaptured: gate?.isComplete ?? false,
    verifies: run.settings.verify === true,
    mayRestart: gate !== undefined,
    isRehearsed: gate?.needsRehearsal ?? false,
    hasHandles: has(flow, Trait.Handles),
    handsBack: !isAllowed || writesInPlace ? 'none' : coversRefusals ? 'any' : 'results',
    leavesErrors: isImported && isAllowed && !writesInPlace,
  };
}
