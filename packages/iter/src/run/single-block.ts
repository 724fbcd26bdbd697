import { SLICE_MS } from '@pariter/core';
import { kernelsOf } from '../compile/emit.js';
import type { LeafData } from '../compile/kernels.js';
import type { Segment } from '../compile/segment.js';
import { has, Trait } from '../flow/flow.js';
import { currentPlatform } from '../platform.js';
import { defaultSettings, type Settings } from '../settings.js';
import { newPiece, type Piece } from '../thread/piece.js';
import { wholeData } from './input.js';
import { isOneOfMany } from './policy/many-runs.js';

/** So many trivial positions take a small part of a slice. */
const MOST_POSITIONS = 4096;

const thread = { handle: undefined, refusesObjectKeys: true, clone: (value: unknown) => value };
const refusing = {
  refuse(error: unknown): never {
    throw error;
  },
};
const ignore = (): void => {};

/** Whether the segment is short, and needs nothing that only a `Run` has. */
export const fitsOneBlock = ({ flow, hasState }: Segment): boolean =>
  flow.positions <= MOST_POSITIONS &&
  !hasState &&
  !has(flow, Trait.Streamed | Trait.Handles | Trait.Writable);

/** Runs such a segment's original callbacks over all of its positions, into `piece`. */
export function runBlock(segment: Segment, data: readonly LeafData[], piece: Piece): void {
  const [kernel] = kernelsOf(segment, 'original', currentPlatform().evaluate).passes;
  const fns = segment.callbacks.map(({ fn }) => fn);
  try {
    kernel({ fns, states: [], args: segment.args, found: [], thread }, data, piece, 0, piece.end);
  } catch (value) {
    piece.halt = { kind: 'threw', value };
  }
}

/**
 * Runs a segment as one block, if earlier runs have shown that a `Run` would do no more than that.
 * A `Run` costs several times such work, and far more until V8 has compiled it.
 */
export function runAsSingleBlock(segment: Segment, settings: Settings): Piece | undefined {
  const { shape, flow, sink } = segment;
  const isQuick = shape.isTrivial === true && shape.workMs === 0;
  const isEmpty = flow.positions === 0;
  if (!(isQuick || isEmpty) || settings !== defaultSettings || !fitsOneBlock(segment))
    return undefined;
  // One block leaves a reduction nothing to combine, unless it needs a step even for no items.
  if (sink.combine?.([]) || sink.inOrder?.isAlways) return undefined;
  const platform = currentPlatform();
  const provider = platform.providerFor(undefined);
  const began = performance.now();
  const needsRun =
    platform.offloadsByDefault ||
    platform.verifies ||
    provider.threadCount === 0 ||
    shape.isCheckDue(began);
  // The leaves of a recursion have no items, and no callback would leave the thread.
  if (needsRun && !(isEmpty && isOneOfMany(segment, settings))) return undefined;

  const admission = provider.admit(ignore, false);
  const piece = newPiece(0, flow.positions, sink.seed());
  if (isEmpty) return (admission.release(), piece);
  const data = segment.leaves.map(wholeData);
  const firstValues = new (platform.planning().FirstValues)(segment, platform.closures, refusing);
  try {
    firstValues.checkItems(data);
    runBlock(segment, data, piece);
  } catch (value) {
    piece.halt = { kind: 'threw', value };
  }
  firstValues.checkResults(piece);
  admission.release();
  if (performance.now() - began > SLICE_MS) shape.workMs = undefined;
  return piece;
}
