import { onAbort } from '@pariter/core';
import { TimeoutError } from '../errors.js';
import type { AcceptedWork, TaskTable } from '../owner/task-table.js';
import { LONGEST_TIMER_MS, type PoolPlatform } from '../platform.js';
import type { Task, TaskOptions } from '../types.js';
import type { TaskQueue } from './task-queue.js';

const ignore = (): void => {};

/** A task that was never accepted. */
export function rejectedTask<T>(error: unknown): Task<T> {
  const promise = Promise.reject(error);
  const detach = () => void promise.catch(ignore);
  return Object.assign(promise, { cancel: detach, detach });
}

/** An accepted task of any kind: it settles once, and is in the task table until its work is over. */
export abstract class AcceptedTask<T> implements AcceptedWork {
  /** The one queue that it is in, if any. Only that queue writes this and the two links. */
  queue: TaskQueue<this> | undefined;
  previous: this | undefined;
  next: this | undefined;
  readonly priority: number;
  readonly timeoutMs: number;
  tableIndex = -1;
  settled = false;
  readonly kind: AcceptedWork['kind'];
  /** What the user holds. */
  readonly promise: Task<T>;
  protected readonly taskTable: TaskTable;
  #resolve!: (value: T) => void;
  #reject!: (error: unknown) => void;
  #unlisten: (() => void) | undefined;
  #stopTimer: (() => void) | undefined;
  #deadline = Infinity;

  constructor(taskTable: TaskTable, kind: AcceptedWork['kind'], options: TaskOptions) {
    const { signal, priority = 0, timeoutMs = Infinity } = options;
    this.priority = priority;
    this.timeoutMs = timeoutMs;
    this.taskTable = taskTable;
    this.kind = kind;
    const promise = (this.promise = new Promise<T>((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    }) as Task<T>);
    promise.detach = () => void promise.catch(ignore);
    promise.cancel = (reason = new DOMException('The task was cancelled.', 'AbortError')) => {
      promise.detach();
      this.#cancel(reason);
    };
    if (signal) this.#unlisten = onAbort(signal, () => this.#cancel(signal.reason));
    taskTable.add(this);
  }

  /** Lets go of whatever the task still has, now that it is settled. */
  protected abstract release(): void;

  /** Its function is being called, so its time counts from now. */
  startTimer(delay: PoolPlatform['delay']): void {
    if (this.timeoutMs === Infinity || this.settled) return;
    this.#deadline = performance.now() + this.timeoutMs;
    const check = (): void => {
      const leftMs = this.#deadline - performance.now();
      // One more turn lets a result in that came in time, while this thread was busy.
      const next = leftMs > 0 ? check : () => this.failIfLate();
      this.#stopTimer = delay(Math.min(Math.max(leftMs, 0), LONGEST_TIMER_MS), next);
    };
    check();
  }

  /** For a task on this thread, which no timer can interrupt. */
  failIfLate(): void {
    if (performance.now() < this.#deadline) return;
    this.fail(new TimeoutError(`The task ran for longer than its timeoutMs of ${this.timeoutMs}.`));
  }

  complete(value: T): void {
    if (this.#settle('completed')) this.#resolve(value);
  }

  fail(error: unknown): void {
    if (this.#settle('failed')) this.#reject(error);
  }

  abort(error: Error): void {
    this.fail(error);
    this.taskTable.remove(this);
  }

  #cancel(reason: unknown): void {
    if (this.#settle('cancelled')) this.#reject(reason);
  }

  #settle(outcome: keyof TaskTable['totals']): boolean {
    if (this.settled) return false;
    this.settled = true;
    this.taskTable.totals[outcome]++;
    this.#unlisten?.();
    this.#stopTimer?.();
    this.release();
    return true;
  }
}
