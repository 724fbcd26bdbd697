import type { Chunk } from './cursor.js';
import type { ChunkSizer } from './chunk-sizer.js';

/** Where a thread gets its chunks. A `Cursor` is one. */
export interface ChunkSource<C extends Chunk = Chunk> {
  /** About how many positions are left. */
  readonly remaining: number;
  /** No work from this position on is wanted. */
  readonly stop: number;
  /** About `size` positions, or undefined if there are none for now. */
  pull(size: number): C | undefined;
  /** Offers the rest of a chunk that proved slow to other threads. True if it was taken back. */
  giveBack?(chunk: C, from: number): boolean;
}

/** What a thread does with its chunks. Each pulled position is run, skipped or given back, once. */
export interface BlockWork<C extends Chunk = Chunk> {
  /** Runs one block of a chunk. A promise that it returns must not reject. */
  run(chunk: C, start: number, end: number): void | Promise<void>;
  /** Hears of the rest of a chunk that lies past the stop position. */
  skip?(chunk: C, start: number, end: number): void;
  /** Hears, before each pull but the first, how the work is going. */
  review?(sizer: ChunkSizer, remaining: number): void;
  /** How many blocks may be pending at once, where `run` returns promises. Default 1. */
  readonly maxPending?: number;
  /** @deprecated Use `maxPending`. */
  readonly lanes?: number;
  /** Called when a pending block has ended, so that another can start. */
  wake?(): void;
}

/** A block this slow, or a chunk this much slower than planned, was sized for other items. */
const SURPRISE_MS = 2;
/** The rest of a chunk is worth sharing when it would take this long. */
const GIVE_BACK_MS = 8;

/**
 * One thread's pull loop: it pulls a chunk, runs it block by block, and times each block.
 *
 * @example
 * const sizer = new ChunkSizer({ chunkSize: ChunkSize.Auto, threads: 4 });
 * new Puller(cursor, sizer, { run: (chunk, start, end) => draw(start, end) }).step(Infinity);
 */
export class Puller<C extends Chunk = Chunk> {
  /** How many chunks it has pulled. */
  chunks = 0;
  /** The time spent in blocks. */
  busyMs = 0;
  /** How many blocks are waiting for a promise. */
  pending = 0;
  /** When the last block ended, which saves its owner a clock read. */
  now = 0;

  readonly #source: ChunkSource<C>;
  readonly #sizer: ChunkSizer;
  readonly #work: BlockWork<C>;
  #chunk: C | undefined;
  #position = 0;
  /** What `busyMs` will be when the current chunk has taken as long as planned. */
  #dueMs = 0;

  constructor(source: ChunkSource<C>, sizer: ChunkSizer, work: BlockWork<C>) {
    this.#source = source;
    this.#sizer = sizer;
    this.#work = work;
  }

  /** The positions that it has pulled and not yet started. */
  get held(): Chunk | undefined {
    return this.#chunk && { start: this.#position, end: this.#chunk.end };
  }

  get #maxPending(): number {
    return this.#work.maxPending ?? this.#work.lanes ?? 1;
  }

  /** Runs blocks until `deadline`, a `performance.now()` time. True if there may be more at once. */
  step(deadline: number): boolean {
    while (this.load()) {
      this.runBlock();
      if (this.now >= deadline) return true;
    }
    return false;
  }

  /** Makes sure of a block to run, pulling if need be. False if there is none for now. */
  load(): boolean {
    for (;;) {
      const chunk = this.#chunk;
      if (chunk && this.#position >= this.#source.stop) {
        this.#chunk = undefined;
        this.#work.skip?.(chunk, this.#position, chunk.end);
      }
      if (this.pending >= this.#maxPending) return false;
      if (this.#chunk) return true;
      const { remaining } = this.#source;
      if (this.chunks > 0 && remaining > 0) this.#work.review?.(this.#sizer, remaining);
      this.#chunk = this.#source.pull(this.#sizer.chunkSize(remaining));
      if (!this.#chunk) return false;
      this.#position = this.#chunk.start;
      this.#dueMs = this.busyMs + this.#sizer.chunkMs;
      this.chunks++;
    }
  }

  /** Lets go of the positions that it `held`, which its owner must see to. */
  drop(): void {
    this.#chunk = undefined;
  }

  /** The block that `load` found. */
  get nextBlock(): Chunk | undefined {
    const [chunk, start] = [this.#chunk, this.#position];
    return chunk && { start, end: Math.min(start + this.#sizer.blockSize(), chunk.end) };
  }

  /** Runs the block that `load` found. */
  runBlock(): void {
    const chunk = this.#chunk;
    if (!chunk) return;
    const start = this.#position;
    const end = Math.min(start + this.#sizer.blockSize(), chunk.end);
    this.#position = end;
    if (end === chunk.end) this.#chunk = undefined;

    const began = performance.now();
    const running = this.#work.run(chunk, start, end);
    this.now = performance.now();
    if (running) return this.#await(running, end - start, began);
    this.#record(end - start, this.now - began);
    // A chunk that another thread sized can be far too long, though each of its blocks is short.
    const lateMs = Math.max(this.now - began, this.busyMs - this.#dueMs);
    if (lateMs > (this.#sizer.rules.chunkMs ?? SURPRISE_MS) && this.#chunk) this.#share(chunk);
  }

  #await(running: Promise<void>, items: number, began: number): void {
    this.pending++;
    const overlapping = this.#maxPending;
    void running.then(() => {
      this.pending--;
      // Pending blocks overlap, so each is charged its part of the time.
      this.#record(items, (performance.now() - began) / overlapping);
      this.#work.wake?.();
    });
  }

  #record(items: number, ms: number): void {
    this.busyMs += ms;
    this.#sizer.record(items, ms);
  }

  #share(chunk: C): void {
    const left = chunk.end - this.#position;
    const { isFree, msPerItem = 0, chunkMs, rules } = this.#sizer;
    // Where each chunk has a high cost of its own, long ones are planned.
    const leastMs = Math.max(GIVE_BACK_MS, rules.chunkMs === undefined ? chunkMs : 0);
    if (!isFree || left < 2 || left * msPerItem < leastMs) return;
    if (this.#source.giveBack?.(chunk, this.#position)) this.#chunk = undefined;
  }
}
