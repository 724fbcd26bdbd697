import type { ChunkSize } from './params.js';

/** What bounds a thread's chunks and blocks. It is plain data, so that every thread can have it. */
export interface PaceRules {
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
}

/** A block is this part of a chunk's time, up to a limit, so that a stop is seen soon. */
const BLOCK_SHARE = 1 / 8;
const MAX_BLOCK_MS = 0.25;
/** Bounds the damage when cheap items give way to slow ones within a block. */
const MAX_BLOCK = 2 ** 16;
/** Each chunk has a partial result to move and merge, so chunks grow from the first to the second. */
const FIRST_CHUNK_MS = 0.5;
const GROWN_CHUNK_MS = 8;
/** What they start from where nothing can be wasted. */
const SAFE_CHUNK_MS = 2;
/** No chunk is shorter than this, even at the end. */
const LEAST_CHUNK_MS = 0.1;
/** An early exit can waste a chunk on each thread, so one is at most this part of the work so far. */
const WASTE = 1 / 16;
/** A chunk's work should be this many times a fixed cost that is known, up to a limit. */
const WORK_PER_OVERHEAD = 30;
const MAX_CHUNK_MS = 50;
/** Work that is grouped by position, as a float sum is, moves least if chunks end on a multiple. */
const ROUND = 1024;
/** How far a timing is trusted beyond the items that it was taken on. */
const GROWTH = 16;
/** Toward the end a pull takes this part of a thread's share, so that threads finish together. */
const SHARE = 1 / 3;

/**
 * Sizes one thread's work from its timings. A chunk is what the thread pulls; a block is the part
 * of a chunk that it runs between two looks at the clock and the stop position.
 */
export class Pace {
  readonly rules: PaceRules;
  /** Sums that halve with each timing, so that they follow a cost that changes. */
  #recentItems = 0;
  #recentMs = 0;
  #timedItems = 0;
  #timedMs = 0;
  #overheadMs = 0;

  constructor(rules: PaceRules) {
    this.rules = rules;
  }

  /** The recent cost of one item, or undefined before the first timing. */
  get msPerItem(): number | undefined {
    return this.#timedItems === 0 ? undefined : this.#recentMs / this.#recentItems;
  }

  /** All that has been timed. */
  get timed(): { readonly items: number; readonly ms: number } {
    return { items: this.#timedItems, ms: this.#timedMs };
  }

  /** How long a chunk should take. */
  get chunkMs(): number {
    return Math.max(
      this.rules.runsToEnd ? SAFE_CHUNK_MS : FIRST_CHUNK_MS,
      Math.min(this.#timedMs * WASTE, GROWN_CHUNK_MS),
      Math.min(this.#overheadMs * WORK_PER_OVERHEAD, MAX_CHUNK_MS),
    );
  }

  /** The fewest positions that a pull may take, unless it is the last. */
  get leastChunk(): number {
    const { chunkSize, minLen = 1 } = this.rules;
    if (chunkSize.kind === 'exact') return chunkSize.size;
    return Math.max(minLen, chunkSize.kind === 'min' ? chunkSize.size : 1);
  }

  /** Whether the user left chunk sizes open, so that a chunk may be cut short. */
  get isFree(): boolean {
    return this.rules.chunkSize.kind === 'auto' && (this.rules.minLen ?? 1) === 1;
  }

  /** Notes that `items` items took `ms`. */
  record(items: number, ms: number): void {
    this.#recentItems = this.#recentItems / 2 + items;
    this.#recentMs = this.#recentMs / 2 + ms;
    this.#timedItems += items;
    this.#timedMs += ms;
  }

  /** Notes what a chunk costs whatever its size, such as moving a large accumulator. */
  recordOverhead(ms: number): void {
    this.#overheadMs = (this.#overheadMs + ms) / 2;
  }

  /** The size of the next block. */
  blockSize(): number {
    const { blockMs = Math.min(this.chunkMs * BLOCK_SHARE, MAX_BLOCK_MS) } = this.rules;
    const size = this.#sizeFor(blockMs, this.#recentItems);
    return Math.min(size, MAX_BLOCK);
  }

  /** The size of the next pull, with `remaining` positions left, to take about `ms`. */
  chunkSize(remaining: number, ms = this.chunkMs): number {
    const { chunkSize, threads, maxLen = Infinity, length = NaN } = this.rules;
    if (chunkSize.kind === 'exact') return chunkSize.size;
    const negligible = this.#sizeFor(Math.max(LEAST_CHUNK_MS, this.#overheadMs), this.#timedItems);
    const share = Math.max(Math.ceil((remaining * SHARE) / threads), negligible);
    const size = Math.min(this.#sizeFor(ms, this.#timedItems), share, maxLen);
    const beyondRound = size >= 4 * ROUND ? (length - remaining + size) % ROUND : 0;
    return Math.max(beyondRound > 0 ? size - beyondRound : size, this.leastChunk);
  }

  #sizeFor(ms: number, evidence: number): number {
    if (this.#timedItems === 0) return this.rules.firstSize ?? 1;
    // A coarse clock may read 0 ms; the quotient is then infinite and the evidence decides.
    const fits = (ms * this.#recentItems) / this.#recentMs;
    return Math.max(1, Math.floor(Math.min(fits, evidence * GROWTH)));
  }
}
