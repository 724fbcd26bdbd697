/** The positions from `start` up to, but not including, `end`. */
export interface Chunk {
  readonly start: number;
  readonly end: number;
}

// Every pull writes NEXT and every block reads STOP, so each has a cache line of its own.
const NEXT = 0;
const STOP = 16;
const CELLS = 32;
/** Beyond any position, and far enough below 2^63 that late pulls cannot wrap around. */
const NEVER = 2 ** 62;

/**
 * Hands out each position of a source exactly once, and holds the position at which to stop. It
 * lives in plain fields until it is shared, since most runs end before they need a second thread.
 *
 * @example
 * const cursor = new Cursor(1000);
 * worker.postMessage(cursor.share()); // there: new Cursor(1000, memory)
 * for (let chunk; (chunk = cursor.pull(64)); ) work(chunk.start, chunk.end);
 */
export class Cursor {
  /** The number of positions. An endless source counts as `Number.MAX_SAFE_INTEGER` long. */
  readonly length: number;
  #next = 0;
  #stop = NEVER;
  #cells: BigInt64Array<SharedArrayBuffer> | undefined;

  /** @param memory - What `share()` gave on another thread, to pull from the same cursor. */
  constructor(length: number, memory?: SharedArrayBuffer) {
    this.length = Math.min(length, Number.MAX_SAFE_INTEGER);
    if (memory) this.#cells = new BigInt64Array(memory);
  }

  /** The first position that has not been pulled. */
  get position(): number {
    const next = this.#cells ? Number(Atomics.load(this.#cells, NEXT)) : this.#next;
    return Math.min(next, this.length);
  }

  /** How many positions have not been pulled. */
  get remaining(): number {
    return this.length - this.position;
  }

  /** No work from this position on is wanted. */
  get stop(): number {
    return this.#cells ? Number(Atomics.load(this.#cells, STOP)) : this.#stop;
  }

  /** Takes the next `size` positions, or what is left of them. A racing stop may cover the chunk. */
  pull(size: number): Chunk | undefined {
    let start = this.position;
    if (start >= this.length || start >= this.stop) return undefined;
    // Another thread may have pulled since the load above: only the add decides who gets what.
    if (this.#cells) start = Number(Atomics.add(this.#cells, NEXT, BigInt(size)));
    else this.#next = start + size;
    return start < this.length ? { start, end: Math.min(start + size, this.length) } : undefined;
  }

  /** Lowers the stop position. The earliest of several stops wins. */
  stopAt(position: number): void {
    if (!this.#cells) {
      this.#stop = Math.min(this.#stop, position);
      return;
    }
    const wanted = BigInt(position);
    // A plain store could overwrite a lower stop that another thread set after our load.
    for (let seen = Atomics.load(this.#cells, STOP); wanted < seen;) {
      const found = Atomics.compareExchange(this.#cells, STOP, seen, wanted);
      if (found === seen) return;
      seen = found;
    }
  }

  /** Takes every stop back. No other thread may be about to set one. */
  resume(): void {
    this.#stop = NEVER;
    if (this.#cells) Atomics.store(this.#cells, STOP, BigInt(NEVER));
  }

  /** Stops all work and ends pulling. Gives the number of positions that were handed out. */
  close(): number {
    this.stopAt(0);
    // The exchange splits racing pulls in two: those counted here, and those that get nothing.
    const next = this.#cells ? Atomics.exchange(this.#cells, NEXT, BigInt(NEVER)) : this.#next;
    this.#next = NEVER;
    return Math.min(Number(next), this.length);
  }

  /** Moves the cursor to shared memory, for other threads' cursors. */
  share(): SharedArrayBuffer {
    if (!this.#cells) {
      this.#cells = new BigInt64Array(new SharedArrayBuffer(CELLS * 8));
      this.#cells[NEXT] = BigInt(this.#next);
      this.#cells[STOP] = BigInt(this.#stop);
    }
    return this.#cells.buffer;
  }
}
