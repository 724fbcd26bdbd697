import { chunkDuration, leastChunkSize, nextBlockSize, nextChunkSize } from './chunk-size.js';
import type { ChunkRules } from './chunk-size.js';

/**
 * Keeps one thread's timings, and sizes its work from them. A chunk is what the thread pulls; a
 * block is the part of a chunk that it runs between two looks at the clock and the stop position.
 */
export class ChunkSizer {
  readonly #timings = { recentItems: 0, recentMs: 0, timedItems: 0, timedMs: 0, overheadMs: 0 };

  constructor(readonly rules: ChunkRules) {}

  /** The recent cost of one item, or undefined before the first timing. */
  get msPerItem(): number | undefined {
    const { timedItems, recentMs, recentItems } = this.#timings;
    return timedItems === 0 ? undefined : recentMs / recentItems;
  }

  /** All that has been timed. */
  get timed(): { readonly items: number; readonly ms: number } {
    return { items: this.#timings.timedItems, ms: this.#timings.timedMs };
  }

  /** How long a chunk should take. */
  get chunkMs(): number {
    return chunkDuration(this.rules, this.#timings);
  }

  /** The fewest positions that a pull may take, unless it is the last. */
  get leastChunk(): number {
    return leastChunkSize(this.rules);
  }

  /** Whether the user left chunk sizes open, so that a chunk may be cut short. */
  get isFree(): boolean {
    return this.rules.chunkSize.kind === 'auto' && (this.rules.minLen ?? 1) === 1;
  }

  /** Notes that `items` items took `ms`. */
  record(items: number, ms: number): void {
    const timings = this.#timings;
    timings.recentItems = timings.recentItems / 2 + items;
    timings.recentMs = timings.recentMs / 2 + ms;
    timings.timedItems += items;
    timings.timedMs += ms;
  }

  /** Notes what a chunk costs whatever its size, such as moving a large accumulator. */
  recordOverhead(ms: number): void {
    this.#timings.overheadMs = (this.#timings.overheadMs + ms) / 2;
  }

  /** The size of the next block. */
  blockSize(): number {
    return nextBlockSize(this.rules, this.#timings);
  }

  /** The size of the next pull, with `remaining` positions left, to take about `ms`. */
  chunkSize(remaining: number, ms = this.chunkMs): number {
    return nextChunkSize(this.rules, this.#timings, remaining, ms);
  }
}
