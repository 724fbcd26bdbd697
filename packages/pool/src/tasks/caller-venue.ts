import type { Steppable } from '@pariter/core';
import type { PoolPlatform, Resume } from '../platform.js';
import type { ComputeTask, Venue } from './compute-task.js';
import { List } from './list.js';

/** Runs the tasks of a pool that has no workers. None waits for another, so nesting cannot deadlock. */
export class CallerVenue implements Venue, Steppable {
  readonly #platform: PoolPlatform;
  readonly #queue = new List<ComputeTask>();
  /** The scheduler steps all work in the async context of whichever woke it. */
  readonly #contexts = new WeakMap<ComputeTask, Resume | undefined>();

  constructor(platform: PoolPlatform) {
    this.#platform = platform;
  }

  get queued(): number {
    return this.#queue.size;
  }

  submit(task: ComputeTask): void {
    this.#queue.append(task);
    this.#contexts.set(task, this.#platform.snapshot?.());
    this.#platform.scheduler.wake(this);
  }

  withdraw(task: ComputeTask): void {
    task.list?.remove(task);
  }

  step(): boolean {
    const task = this.#queue.first;
    if (task === undefined) return false;
    this.#queue.remove(task);
    const resume = this.#contexts.get(task);
    void (resume ? resume(() => this.#run(task)) : this.#run(task));
    return this.#queue.size > 0;
  }

  async #run(task: ComputeTask): Promise<void> {
    const { capture, argument, nursery } = task.assignment;
    try {
      const fn = capture.local()[0] as (argument?: unknown) => unknown;
      const result = await (argument === 'none' ? fn() : fn(nursery?.local() ?? 0));
      // Code that works here must also work on a pool with workers.
      this.#platform.closures.checkValue(result, 'a result');
      task.complete(result);
    } catch (error) {
      task.fail(error);
    }
  }
}
