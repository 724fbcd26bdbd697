import pLimit, { type LimitFunction } from 'p-limit';
import { Ambient } from '../ambient.js';
import type { Ledger } from '../owner/ledger.js';
import type { PoolPlatform } from '../platform.js';
import type { Task } from '../types.js';
import { Pending } from './pending.js';

/** A function that runs on the calling thread. Once started, it is tracked until it returns. */
class IoTask extends Pending<unknown> {
  state: 'waiting' | 'running' | 'over' = 'waiting';
  /** Its own turn, which it lends to the tasks that it spawns, one at a time. */
  turn: LimitFunction | undefined;
  readonly controller = new AbortController();
  onDrop: (() => void) | undefined;

  protected release(): void {
    if (this.state === 'waiting') this.onDrop?.();
    if (this.state !== 'running') this.ledger.remove(this);
    else this.controller.abort();
  }
}

/** The `spawnAsync` tasks of one pool. */
export class IoTasks {
  queued = 0;
  readonly #ledger: Ledger;
  readonly #maxQueue: number;
  readonly #limit: LimitFunction;
  readonly #parent: Ambient<IoTask>;
  #running = 0;

  constructor(
    { ioConcurrency, maxQueue }: { ioConcurrency: number; maxQueue: number },
    ledger: Ledger,
    platform: PoolPlatform,
  ) {
    this.#ledger = ledger;
    this.#maxQueue = maxQueue;
    this.#limit = pLimit(ioConcurrency);
    this.#parent = new Ambient(platform);
  }

  /** The task whose code is running now, unless it has been given up. */
  get current(): IoTask | undefined {
    const task = this.#parent.value;
    return task?.settled ? undefined : task;
  }

  spawn(fn: (signal: AbortSignal) => unknown, signal: AbortSignal | undefined): Task<unknown> {
    const { concurrency, activeCount } = this.#limit;
    const parent = this.#parent.value;
    // If every turn belonged to a task that awaits one in the queue, none would ever end.
    const borrows = parent?.state === 'running' && activeCount >= concurrency;
    if (!borrows && this.queued + this.#running >= concurrency + this.#maxQueue) {
      throw this.#ledger.fullError();
    }
    const task = new IoTask(this.#ledger, 'io', signal);
    this.queued++;
    task.onDrop = () => this.queued--;
    const limit = borrows ? (parent.turn ??= pLimit(1)) : this.#limit;
    void limit(() => (task.settled ? undefined : this.#run(task, fn)));
    return task.task;
  }

  async #run(task: IoTask, fn: (signal: AbortSignal) => unknown): Promise<void> {
    this.queued--;
    this.#running++;
    this.#parent.retain();
    task.state = 'running';
    let settle: () => void;
    try {
      const result = await this.#parent.run(task, () => fn(task.controller.signal));
      settle = () => task.complete(result);
    } catch (error) {
      settle = () => task.fail(error);
    }
    task.state = 'over';
    this.#running--;
    this.#parent.release();
    settle();
    this.#ledger.remove(task);
    // The turn is not free until those who borrowed it are done.
    if (task.turn) await task.turn(() => {});
  }
}
