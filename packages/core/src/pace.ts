import type { ChunkSize } from './params.js';

/** What bounds a thread's chunks and blocks. It is plain data, so that every thread can have it. */
export interface PaceRules {
  readonly chunkSize: ChunkSize;
  /** How many threads may share the work. */
  readonly threads: number;
  /** Bounds on a chunk whose size is not exact. */
  readonly minLen?: number | undefined;
  readonly maxLen?: number | undefined;
  /** The size to start with, before anything is timed. Default 1. */
  readonly firstSize?: number | undefined;
  /** How long a block should take. Raise it where each block has a fixed cost. */
  readonly blockMs?: number | undefined;
}

/** Long enough that two clock reads and a look at the stop position cost under 1%. */
const BLOCK_MS = 0.05;
/** Bounds the damage when cheap items give way to slow ones within a block. */
const MAX_BLOCK = 2 ** 16;
/** Long enough that a pull and its partial result cost under 1%. */
const CHUNK_MS = 0.5;
const MAX_CHUNK_MS = 50;
/** A chunk's work should be this many times its fixed cost. */
const WORK_PER_OVERHEAD = 30;
/** How far a timing is trusted beyond the items that it was taken on. */
const GROWTH = 16;
/** Toward the end a pull takes this part of a thread's share, so that threads finish together. */
const SHARE = 1 / 4;

/**
 * Sizes one thread's work from its timings. A chunk is what the thread pulls; a block is the part
 * of a chunk that it runs between two looks at the clock and the stop position.
 */
export class Pace {
  readonly #rules: PaceRules;
  /** Sums that halve with each timing, so that they follow a cost that changes. */
  #recentItems = 0;
  #recentMs = 0;
  #timedItems = 0;
  #chunkMs = CHUNK_MS;

  constructor(rules: PaceRules) {
    this.#rules = rules;
  }

  /** The recent cost of one item, or undefined before the first timing. */
  get msPerItem(): number | undefined {
    return this.#timedItems === 0 ? undefined : this.#recentMs / this.#recentItems;
  }

  /** How long a chunk should take. */
  get chunkMs(): number {
    return this.#chunkMs;
  }

  /** The fewest positions that a pull may take, unless it is the last. */
  get leastChunk(): number {
    const { chunkSize, minLen = 1 } = this.#rules;
    if (chunkSize.kind === 'exact') return chunkSize.size;
    return Math.max(minLen, chunkSize.kind === 'min' ? chunkSize.size : 1);
  }

  /** Whether the user left chunk sizes open, so that a chunk may be cut short. */
  get isFree(): boolean {
    return this.#rules.chunkSize.kind === 'auto' && (this.#rules.minLen ?? 1) === 1;
  }

  /** Notes that `items` items took `ms`. */
  record(items: number, ms: number): void {
    this.#recentItems = this.#recentItems / 2 + items;
    this.#recentMs = this.#recentMs / 2 + ms;
    this.#timedItems += items;
  }

  /** Notes what a chunk costs whatever its size, such as moving a large accumulator. */
  recordOverhead(ms: number): void {
    const wanted = Math.min(Math.max(ms * WORK_PER_OVERHEAD, CHUNK_MS), MAX_CHUNK_MS);
    this.#chunkMs = (this.#chunkMs + wanted) / 2;
  }

  /** The size of the next block. */
  blockSize(): number {
    const size = this.#sizeFor(this.#rules.blockMs ?? BLOCK_MS, this.#recentItems);
    return Math.min(size, MAX_BLOCK);
  }

  /** The size of the next pull, with `remaining` positions left, to take about `ms`. */
  chunkSize(remaining: number, ms = this.#chunkMs): number {
    const { chunkSize, threads, maxLen = Infinity } = this.#rules;
    if (chunkSize.kind === 'exact') return chunkSize.size;
    const negligible = this.#sizeFor(this.#chunkMs / 25, this.#timedItems);
    const share = Math.max(Math.ceil((remaining * SHARE) / threads), negligible);
    const size = Math.min(this.#sizeFor(ms, this.#timedItems), share, maxLen);
    return Math.max(size, this.leastChunk);
  }

  #sizeFor(ms: number, evidence: number): number {
    if (this.#timedItems === 0) return this.#rules.firstSize ?? 1;
    // A coarse clock may read 0 ms; the quotient is then infinite and the evidence decides.
    const fits = (ms * this.#recentItems) / this.#recentMs;
    return Math.max(1, Math.floor(Math.min(fits, evidence * GROWTH)));
  }
}
