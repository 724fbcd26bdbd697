import type { Steppable } from '@pariter/core';
import type { PoolPlatform, AsyncSnapshot } from '../platform.js';
import type { ComputeTask, TaskExecutor } from './compute-task.js';
import { PriorityQueue } from './task-queue.js';

/** Runs the tasks of a pool that has no workers. None waits for another, so nesting cannot deadlock. */
export class CallerTaskExecutor implements TaskExecutor, Steppable {
  readonly #platform: PoolPlatform;
  readonly #queue = new PriorityQueue<ComputeTask>();
  /** The scheduler steps all work in the async context of whichever woke it. */
  readonly #snapshots = new WeakMap<ComputeTask, AsyncSnapshot | undefined>();

  constructor(platform: PoolPlatform) {
    this.#platform = platform;
  }

  get queued(): number {
    return this.#queue.size;
  }

  submit(task: ComputeTask): void {
    this.#queue.append(task);
    this.#snapshots.set(task, this.#platform.snapshot?.());
    this.#platform.scheduler.wake(this);
  }

  withdraw(task: ComputeTask): void {
    task.queue?.remove(task);
  }

  step(): boolean {
    const task = this.#queue.first;
    if (task === undefined) return false;
    this.#queue.remove(task);
    const snapshot = this.#snapshots.get(task);
    void (snapshot ? snapshot(() => this.#run(task)) : this.#run(task));
    return this.#queue.size > 0;
  }

  async #run(task: ComputeTask): Promise<void> {
    const { capture, argument, spawner } = task.spec;
    try {
      const fn = capture.local()[0] as (argument?: unknown) => unknown;
      task.startTimer(this.#platform.delay);
      const result = await (argument === 'none' ? fn() : fn(spawner?.localScope() ?? 0));
      // Code that works here must also work on a pool with workers.
      this.#platform.closures.checkValue(result, 'a result');
      task.failIfLate();
      task.complete(result);
    } catch (error) {
      task.fail(error);
    }
  }
}
