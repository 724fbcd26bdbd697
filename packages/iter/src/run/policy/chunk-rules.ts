import { ChunkSize, SLICE_MS, type ChunkRules, type ChunkSizer } from '@pariter/core';
import { listingOf } from '../../compile/emit.js';
import type { Segment } from '../../compile/segment.js';
import { has, Trait } from '../../flow/flow.js';
import type { Settings } from '../../settings.js';
import { maxPendingBlocks } from '../../thread/block-runner.js';
import type { TrackerRules } from '../chunk-tracker.js';
import type { PhaseRole, RunContext } from '../context.js';
import type { Input } from '../input.js';

/** Whether every position of the segment is known to be quick. */
export function isTrivial({ shape, flow, callbacks }: Segment, { platform }: RunContext): boolean {
  return (shape.isTrivial ??=
    !has(flow, Trait.Costly) && callbacks.every(({ fn }) => platform.closures.isTrivial(fn)));
}

/** Callbacks with no loop and no call are quick, so their first block need not be a single item. */
const TRIVIAL_FIRST_SIZE = 1024;
/** Other callbacks may turn slow at any item, so no chunk holds much of a short input. */
const LEAST_CHUNKS = 16;
/** V8 gives a longer array fresh memory of its own, which costs more than filling it. */
export const LONGEST_LIST = 12_288;
/** A scan may cost system calls, whatever its size. */
const SCAN_BLOCK_MS = 0.5;
/** A chunk's way through a queue takes milliseconds. */
const QUEUED_CHUNK_MS = 200;

/** The bounds on every thread's chunks in one phase. */
export function chunkRules(
  { threads, settings, callerWorks, provider }: RunContext,
  segment: Segment,
  role: PhaseRole,
  input: Input,
  isQuick: boolean,
): ChunkRules {
  const isUsers = role !== 'internal';
  const isRisky = threads > 1 && !isQuick && input.data !== undefined;
  const cautious = isRisky ? Math.ceil(input.cursor.length / LEAST_CHUNKS) : Infinity;
  const listed = threads > 1 && segment.sink.isList && !input.scan ? LONGEST_LIST : Infinity;
  return {
    chunkSize: isUsers ? settings.params.chunkSize : ChunkSize.Auto,
    threads,
    length: input.cursor.length,
    minLen: isUsers ? settings.minLen : undefined,
    maxLen: Math.min(cautious, listed, (isUsers ? settings.maxLen : undefined) ?? Infinity),
    firstSize: isQuick && callerWorks && input.data ? TRIVIAL_FIRST_SIZE : 1,
    isQuick,
    runsToEnd: !listingOf(segment).mayHalt,
    chunkMs: provider.openQueue && !callerWorks ? QUEUED_CHUNK_MS : undefined,
    blockMs: input.scan ? SCAN_BLOCK_MS : undefined,
  };
}

/** How one phase's positions are handed out and merged. */
export function trackerRules(
  { threads, settings, callbacks }: RunContext,
  segment: Segment,
  role: PhaseRole,
  sizer: ChunkSizer,
): TrackerRules {
  return {
    isOrdered: isOrdered(segment, settings),
    blocks: role === 'internal' ? undefined : settings.blocks,
    keepsSizes: !sizer.isFree,
    countsItems: role === 'source',
    threads,
    feedback: role === 'internal' ? undefined : callbacks.feedback,
    window: (consumed) => {
      const maxPending = maxPendingBlocks(listingOf(segment).awaits, segment.args);
      return readerWindow(consumed, sizer, threads, maxPending);
    },
  };
}

/** Whether a phase's pieces must be merged in source order. */
function isOrdered({ flow, sink }: Segment, settings: Settings): boolean {
  if (has(flow, Trait.Ends) || sink.order === 'ordered') return true;
  if (settings.params.iterationOrder === 'arbitrary') return false;
  // A match must not win over a failure that comes before it.
  return sink.order !== 'arbitrary' || has(flow, Trait.Observed);
}

/** What each thread may run ahead of a reader that has only just begun. */
const FIRST_WINDOW = 32;
const WINDOW_OFFERS = 8;
const MAX_WINDOW = 2 ** 18;

/**
 * How many positions may be ahead of a stream's reader: enough to keep the threads busy, but never
 * much more than it has read so far, since it may stop at any item.
 */
function readerWindow(
  consumed: number,
  sizer: ChunkSizer,
  threads: number,
  maxPending: number,
): number {
  const least = Math.max(FIRST_WINDOW, 4 * maxPending, 2 * sizer.leastChunk);
  const offer = sizer.chunkSize(Infinity, sizer.rules.chunkMs ?? SLICE_MS);
  const enough = Math.min(WINDOW_OFFERS * offer, MAX_WINDOW);
  return Math.max(least * threads, Math.min(consumed, enough * threads));
}
