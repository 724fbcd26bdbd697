import { PoolClosedError, QueueFullError } from '../errors.js';
import type { PoolConfig } from '../options.js';

/** A piece of accepted work. */
export interface Entry {
  /** Its place in the ledger, or -1. Only the ledger writes it. */
  place: number;
  /** The pool was terminated. */
  abort(error: Error): void;
}

/** The work that a pool has accepted and not yet finished, and whether it accepts more. */
export class Ledger {
  /** How many entries do not wait for a worker, such as I/O tasks. */
  exempt = 0;
  readonly #config: PoolConfig;
  readonly #capacity: number;
  // An array with known places, since the smallest run passes through here and a Set is slower.
  readonly #entries: Entry[] = [];
  readonly #waiters: (() => void)[] = [];
  #open = true;

  constructor(config: PoolConfig) {
    this.#config = config;
    this.#capacity = Math.max(config.threads, 1) + config.maxQueue;
  }

  get size(): number {
    return this.#entries.length;
  }

  checkOpen(): void {
    if (this.#open) return;
    throw new PoolClosedError(
      `Pool "${this.#config.name}" is closed and takes no new work. Use another pool.`,
    );
  }

  /** Throws unless the pool is open and has room for `count` more pieces of work. */
  checkRoom(count: number): void {
    this.checkOpen();
    if (this.#entries.length - this.exempt + count > this.#capacity) throw this.fullError();
  }

  fullError(): QueueFullError {
    const { name, maxQueue } = this.#config;
    return new QueueFullError(
      `Pool "${name}" is full: maxQueue is ${maxQueue}. Try again later, or raise maxQueue.`,
    );
  }

  add(entry: Entry): void {
    entry.place = this.#entries.push(entry) - 1;
  }

  /** False if the entry had been removed already. */
  remove(entry: Entry): boolean {
    if (entry.place < 0) return false;
    const last = this.#entries.pop() as Entry;
    if (last !== entry) this.#entries[(last.place = entry.place)] = last;
    entry.place = -1;
    if (this.#waiters.length > 0 && this.#entries.length === 0) {
      for (const wake of this.#waiters.splice(0)) wake();
    }
    return true;
  }

  whenEmpty(): Promise<void> {
    if (this.#entries.length === 0) return Promise.resolve();
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  close(): void {
    this.#open = false;
  }

  abortAll(): void {
    const message = `Pool "${this.#config.name}" was terminated before this work finished. To let work finish, use shutdown().`;
    for (const entry of [...this.#entries]) {
      if (entry.place >= 0) entry.abort(new PoolClosedError(message));
    }
  }
}
