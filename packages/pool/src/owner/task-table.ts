import { PoolClosedError, QueueFullError } from '../errors.js';
import type { PoolConfig } from '../options.js';

/** A piece of accepted work. */
export interface AcceptedWork {
  /** Its index in the table, or -1 once it is removed. Only the table writes it. */
  tableIndex: number;
  /** `compute` is a pipeline run or a task for a worker. */
  readonly kind: 'compute' | 'io' | 'scope';
  /** The pool was terminated. */
  abort(error: Error): void;
}

let acceptedByAll = 0;

/** Whether any pool of this thread has work. */
export const isAnyPoolBusy = (): boolean => acceptedByAll > 0;

/** The work that a pool has accepted and not yet finished, and whether it accepts more. */
export class TaskTable {
  readonly counts = { compute: 0, io: 0, scope: 0 };
  /** How the tasks so far have ended. */
  readonly totals = { completed: 0, failed: 0, cancelled: 0 };
  readonly #config: PoolConfig;
  readonly #enclosing: () => AcceptedWork | undefined;
  readonly #capacity: number;
  // An array with stored indices, since the smallest run passes through here and a Set is slower.
  readonly #accepted: AcceptedWork[] = [];
  readonly #waiters: (() => void)[] = [];
  #open = true;

  /** @param enclosing - Gives the accepted work whose code is running now. */
  constructor(config: PoolConfig, enclosing: () => AcceptedWork | undefined) {
    this.#config = config;
    this.#enclosing = enclosing;
    this.#capacity = Math.max(config.threads, 1) + config.maxQueue;
  }

  get isEmpty(): boolean {
    return this.#accepted.length === 0;
  }

  /** Throws if the pool is closed, unless work that it has accepted asks, and so can finish. */
  checkOpen(): void {
    if (this.#open || this.#enclosing()) return;
    throw new PoolClosedError(
      `Pool "${this.#config.name}" is closed and takes no new work. Use another pool.`,
    );
  }

  /** Throws unless the pool has room for `count` more pieces of work for its workers. */
  checkRoom(count: number): void {
    if (this.counts.compute + count <= this.#capacity) return;
    // What a callback starts is never refused on a worker, and so must not be on the caller.
    if (this.#enclosing()?.kind !== 'compute') throw this.fullError();
  }

  fullError(): QueueFullError {
    const { name, maxQueue } = this.#config;
    return new QueueFullError(
      `Pool "${name}" is full: maxQueue is ${maxQueue}. Try again later, or raise maxQueue.`,
    );
  }

  add(work: AcceptedWork): void {
    work.tableIndex = this.#accepted.push(work) - 1;
    this.#count(work, 1);
  }

  /** False if the work had been removed already. */
  remove(work: AcceptedWork): boolean {
    if (work.tableIndex < 0) return false;
    const last = this.#accepted.pop() as AcceptedWork;
    if (last !== work) this.#accepted[(last.tableIndex = work.tableIndex)] = last;
    work.tableIndex = -1;
    this.#count(work, -1);
    if (this.#waiters.length > 0 && this.#accepted.length === 0) {
      for (const wake of this.#waiters.splice(0)) wake();
    }
    return true;
  }

  // Spelt out, because a computed key would make this the slowest step of a small run.
  #count({ kind }: AcceptedWork, change: number): void {
    acceptedByAll += change;
    if (kind === 'compute') this.counts.compute += change;
    else this.counts[kind] += change;
  }

  whenEmpty(): Promise<void> {
    if (this.#accepted.length === 0) return Promise.resolve();
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  close(): void {
    this.#open = false;
  }

  abortAll(): void {
    const message = `Pool "${this.#config.name}" was terminated before this work finished. To let work finish, use shutdown().`;
    const error = new PoolClosedError(message);
    for (const work of [...this.#accepted]) if (work.tableIndex >= 0) work.abort(error);
  }
}
