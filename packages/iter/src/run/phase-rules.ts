import { ChunkSize, SLICE_MS, type Pace, type PaceRules } from '@pariter/core';
import { TransferError } from '@pariter/transfer';
import { listingOf } from '../compile/emit.js';
import type { Segment } from '../compile/segment.js';
import { has, Trait } from '../flow/flow.js';
import type { Settings } from '../settings.js';
import type { SourceSetup } from '../thread/bench.js';
import type { Input } from './input.js';
import type { Stage } from './stage.js';

/** Whether a phase reads the user's source, another phase's output, or the library's own work. */
export type Role = 'source' | 'downstream' | 'errand';

/** Callbacks with no loop and no call are quick, so their first block need not be a single item. */
const TRIVIAL_FIRST_SIZE = 1024;
/** Other callbacks may turn slow at any item, so no chunk holds much of a short input. */
const LEAST_CHUNKS = 16;
/** V8 gives a longer array fresh memory of its own, which costs more than filling it. */
export const LONGEST_LIST = 12_288;
/** A scan may cost system calls, whatever its size. */
const SCAN_BLOCK_MS = 0.5;

/** Whether every position of the segment is known to be quick. */
export function isTrivial({ shape, flow, callbacks }: Segment, stage: Stage): boolean {
  shape.isTrivial ??= !has(flow, Trait.Costly) && callbacks.every((f) => stage.isTrivial(f));
  return shape.isTrivial;
}

export function sourceSetup({ callbacks, leaves }: Segment, { scan }: Input): SourceSetup {
  const test = scan && leaves[0]?.callbacks[0];
  return {
    scanTest: test ? callbacks.indexOf(test) : -1,
    scansBlocks: scan?.isBlocks ?? false,
    isQueue: leaves[0]?.source?.kind === 'queue',
  };
}

export function paceRules(
  stage: Stage,
  segment: Segment,
  role: Role,
  input: Input,
  isQuick: boolean,
): PaceRules {
  const { threads, settings } = stage;
  const isUsers = role !== 'errand';
  const isRisky = threads > 1 && !isQuick && input.data !== undefined;
  const cautious = isRisky ? Math.ceil(input.cursor.length / LEAST_CHUNKS) : Infinity;
  const listed = threads > 1 && segment.sink.isList && !input.scan ? LONGEST_LIST : Infinity;
  return {
    chunkSize: isUsers ? settings.params.chunkSize : ChunkSize.Auto,
    threads,
    length: input.cursor.length,
    minLen: isUsers ? settings.minLen : undefined,
    maxLen: Math.min(cautious, listed, (isUsers ? settings.maxLen : undefined) ?? Infinity),
    firstSize: isQuick && stage.callerWorks && input.data ? TRIVIAL_FIRST_SIZE : 1,
    runsToEnd: !listingOf(segment).mayHalt,
    blockMs: input.scan ? SCAN_BLOCK_MS : undefined,
  };
}

/** Whether a phase's pieces must be merged in source order. */
export function isOrdered({ flow, sink }: Segment, settings: Settings): boolean {
  if (has(flow, Trait.Ends) || sink.order === 'ordered') return true;
  if (settings.params.iterationOrder === 'arbitrary') return false;
  // A match must not win over a failure that comes before it.
  return sink.order !== 'arbitrary' || has(flow, Trait.Observed);
}

/** Whether a phase's callbacks get writable views as items, of which a worker would have copies. */
export function needsCaller({ flow, callbacks, isDownstream }: Segment, stage: Stage): boolean {
  if (!isDownstream || !has(flow, Trait.Unshared) || callbacks.length === 0) return false;
  if (stage.callerWorks) return true;
  throw new TransferError(
    'Chunks of chunksMut cannot be offloaded after a step that waits for items in order, such as ' +
      'enumerate after filter, because writes to them would be lost. Write to them before that ' +
      'step, or make the array with sharedArray.',
  );
}

/** What each thread may run ahead of a reader that has only just begun. */
const FIRST_WINDOW = 32;
const WINDOW_OFFERS = 8;
const MAX_WINDOW = 2 ** 18;

/**
 * How many positions may be ahead of a stream's reader: enough to keep the threads busy, but never
 * much more than it has read so far, since it may stop at any item.
 */
export function readerWindow(consumed: number, pace: Pace, threads: number, lanes: number): number {
  const least = threads * Math.max(FIRST_WINDOW, 4 * lanes, 2 * pace.leastChunk);
  const enough = Math.min(WINDOW_OFFERS * pace.chunkSize(Infinity, SLICE_MS), MAX_WINDOW) * threads;
  return Math.max(least, Math.min(consumed, enough));
}
