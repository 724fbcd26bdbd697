import type { ChunkSize } from './params.js';

/** What bounds a thread's chunks and blocks. It is plain data, so that every thread can have it. */
export interface ChunkRules {
  readonly chunkSize: ChunkSize;
  /** How many threads may share the work. */
  readonly threads: number;
  /** The number of positions in all. With it, large chunks end at round positions. */
  readonly length?: number | undefined;
  /** Bounds on a chunk whose size is not exact. */
  readonly minLen?: number | undefined;
  readonly maxLen?: number | undefined;
  /** The size to start with, before anything is timed. Default 1. */
  readonly firstSize?: number | undefined;
  /** True if no item is expected to end the run, so that a large chunk wastes nothing. */
  readonly runsToEnd?: boolean | undefined;
  /** How long a block should take. Raise it where each block has a fixed cost. */
  readonly blockMs?: number | undefined;
  /** How long a chunk should take, where handing one over costs far more than between threads. */
  readonly chunkMs?: number | undefined;
  /** True if every item is known to be quick, so that a block of any size keeps to its time. */
  readonly isQuick?: boolean | undefined;
}

/** What one thread has measured. */
export interface ChunkTimings {
  /** Sums that halve with each timing, so that they follow a cost that changes. */
  readonly recentItems: number;
  readonly recentMs: number;
  readonly timedItems: number;
  readonly timedMs: number;
  /** What a chunk costs whatever its size. */
  readonly overheadMs: number;
}

/** Each chunk has a partial result to move and merge, so chunks grow from the first to the second. */
const FIRST_CHUNK_MS = 0.5;
const GROWN_CHUNK_MS = 8;
/** What they start from where nothing can be wasted. */
const SAFE_CHUNK_MS = 2;
/** An early exit can waste a chunk on each thread, so one is at most this part of the work so far. */
const WASTE = 1 / 16;
/** A chunk's work should be this many times a fixed cost that is known, up to a limit. */
const WORK_PER_OVERHEAD = 30;
const MAX_CHUNK_MS = 50;

/** How long a chunk should take. */
export function chunkDuration({ runsToEnd, chunkMs }: ChunkRules, timings: ChunkTimings): number {
  return Math.max(
    chunkMs ?? (runsToEnd ? SAFE_CHUNK_MS : FIRST_CHUNK_MS),
    Math.min(timings.timedMs * WASTE, GROWN_CHUNK_MS),
    Math.min(timings.overheadMs * WORK_PER_OVERHEAD, MAX_CHUNK_MS),
  );
}

/** The fewest positions that a pull may take, unless it is the last. */
export function leastChunkSize({ chunkSize, minLen = 1 }: ChunkRules): number {
  if (chunkSize.kind === 'exact') return chunkSize.size;
  return Math.max(minLen, chunkSize.kind === 'min' ? chunkSize.size : 1);
}

/** No chunk is shorter than this, even at the end. */
const LEAST_CHUNK_MS = 0.1;
/** Nor than this part of a duration that the rules set. */
const LEAST_PART = 1 / 4;
/** Toward the end a pull takes this part of a thread's share, so that threads finish together. */
const SHARE = 1 / 3;
/** Work that is grouped by position, as a float sum is, moves least if chunks end on a multiple. */
const ROUND = 1024;

/** The size of the next pull, with `remaining` positions left, to take about `ms`. */
export function nextChunkSize(
  rules: ChunkRules,
  timings: ChunkTimings,
  remaining: number,
  ms: number,
): number {
  const { chunkSize, threads, maxLen = Infinity, length = NaN, chunkMs = 0 } = rules;
  if (chunkSize.kind === 'exact') return chunkSize.size;
  const { timedItems, overheadMs } = timings;
  const leastMs = Math.max(LEAST_CHUNK_MS, overheadMs, chunkMs * LEAST_PART);
  const negligible = sizeFor(leastMs, rules, timings, timedItems);
  const share = Math.max(Math.ceil((remaining * SHARE) / threads), negligible);
  const size = Math.min(sizeFor(ms, rules, timings, timedItems), share, maxLen);
  const beyondRound = size >= 4 * ROUND ? (length - remaining + size) % ROUND : 0;
  return Math.max(beyondRound > 0 ? size - beyondRound : size, leastChunkSize(rules));
}

/**
 * A block is short, so that a stop is seen soon: a thread's share of a chunk's time, and of this.
 * Short blocks also make V8 optimise the code around them, which on few cores takes from the run.
 */
const BLOCKS_MS = 2;
const MOST_SHARES = 8;
/** Bounds the damage when cheap items give way to slow ones within a block. */
const MAX_BLOCK = 2 ** 16;
const MAX_QUICK_BLOCK = 2 ** 20;

/** The size of the next block. */
export function nextBlockSize(rules: ChunkRules, timings: ChunkTimings): number {
  const shares = Math.min(Math.max(rules.threads, 2), MOST_SHARES);
  const { blockMs = Math.min(chunkDuration(rules, timings), BLOCKS_MS) / shares } = rules;
  return Math.min(
    sizeFor(blockMs, rules, timings, timings.recentItems),
    rules.isQuick ? MAX_QUICK_BLOCK : MAX_BLOCK,
  );
}

/** How far a timing is trusted beyond the items that it was taken on. */
const GROWTH = 16;

/** How many positions take about `ms`, as far as a timing of `evidence` items can tell. */
function sizeFor(ms: number, rules: ChunkRules, timings: ChunkTimings, evidence: number): number {
  if (timings.timedItems === 0) return rules.firstSize ?? 1;
  // A coarse clock may read 0 ms; the quotient is then infinite and the evidence decides.
  const fits = (ms * timings.recentItems) / timings.recentMs;
  return Math.max(1, Math.floor(Math.min(fits, evidence * GROWTH)));
}
