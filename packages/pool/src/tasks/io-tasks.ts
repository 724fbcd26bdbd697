import pLimit, { type LimitFunction } from 'p-limit';
import { AsyncVariable } from '../async-variable.js';
import type { TaskTable } from '../owner/task-table.js';
import type { PoolPlatform } from '../platform.js';
import type { Task, TaskOptions } from '../types.js';
import { AcceptedTask } from './accepted-task.js';
import { PriorityQueue } from './task-queue.js';

/** A function that runs on the calling thread. Once started, it is tracked until it returns. */
class IoTask extends AcceptedTask<unknown> {
  state: 'waiting' | 'running' | 'over' = 'waiting';
  /** Lets the tasks that it spawns use its own permit to run, one at a time. */
  childLimit: LimitFunction | undefined;
  readonly controller = new AbortController();
  onDrop: (() => void) | undefined;
  /** Runs it, in the async context of its call. */
  start!: () => Promise<void>;

  protected release(): void {
    if (this.state === 'waiting') this.onDrop?.();
    this.queue?.remove(this);
    if (this.state !== 'running') this.taskTable.remove(this);
    else this.controller.abort();
  }
}

/** The `spawnAsync` tasks of one pool. */
export class IoTasks {
  queued = 0;
  readonly #taskTable: TaskTable;
  readonly #maxQueue: number;
  readonly #limit: LimitFunction;
  readonly #parent: AsyncVariable<IoTask>;
  readonly #platform: PoolPlatform;
  readonly #waiting = new PriorityQueue<IoTask>();
  #running = 0;

  constructor(
    { ioConcurrency, maxQueue }: { ioConcurrency: number; maxQueue: number },
    taskTable: TaskTable,
    platform: PoolPlatform,
  ) {
    this.#taskTable = taskTable;
    this.#maxQueue = maxQueue;
    this.#limit = pLimit(ioConcurrency);
    this.#platform = platform;
    this.#parent = new AsyncVariable(platform);
  }

  /** The task whose code is running now, unless it has been given up. */
  get current(): IoTask | undefined {
    const task = this.#parent.value;
    return task?.settled ? undefined : task;
  }

  spawn(fn: (signal: AbortSignal) => unknown, options: TaskOptions): Task<unknown> {
    const { concurrency, activeCount } = this.#limit;
    const parent = this.#parent.value;
    // If every permit belonged to a task that awaits one in the queue, none would ever end.
    const usesParentPermit = parent?.state === 'running' && activeCount >= concurrency;
    if (!usesParentPermit && this.queued + this.#running >= concurrency + this.#maxQueue) {
      throw this.#taskTable.fullError();
    }
    const task = new IoTask(this.#taskTable, 'io', options);
    this.queued++;
    task.onDrop = () => this.queued--;
    const context = this.#platform.snapshot?.();
    const run = (): Promise<void> => this.#run(task, fn);
    task.start = () => (context ? context(run) : run());
    if (usesParentPermit) {
      void (parent.childLimit ??= pLimit(1))(() => (task.settled ? undefined : task.start()));
    } else {
      this.#waiting.append(task);
      void this.#limit(() => this.#startFirst());
    }
    return task.promise;
  }

  /** Each task asks for one permit, which goes to whichever task is first when it comes. */
  #startFirst(): Promise<void> | undefined {
    const task = this.#waiting.first;
    if (task) this.#waiting.remove(task);
    return task?.start();
  }

  async #run(task: IoTask, fn: (signal: AbortSignal) => unknown): Promise<void> {
    this.queued--;
    this.#running++;
    this.#parent.retain();
    task.state = 'running';
    task.startTimer(this.#platform.delay);
    let settle: () => void;
    try {
      const result = await this.#parent.run(task, () => fn(task.controller.signal));
      settle = () => task.complete(result);
    } catch (error) {
      settle = () => task.fail(error);
    }
    task.state = 'over';
    task.failIfLate();
    this.#running--;
    this.#parent.release();
    settle();
    this.#taskTable.remove(task);
    // The permit is not free until the tasks that share it are done.
    if (task.childLimit) await task.childLimit(() => {});
  }
}
