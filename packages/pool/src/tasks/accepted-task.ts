import { onAbort } from '@pariter/core';
import type { AcceptedWork, TaskTable } from '../owner/task-table.js';
import type { Task } from '../types.js';

const ignore = (): void => {};

/** A task that was never accepted. */
export function rejectedTask<T>(error: unknown): Task<T> {
  const promise = Promise.reject(error);
  const detach = () => void promise.catch(ignore);
  return Object.assign(promise, { cancel: detach, detach });
}

/** An accepted task of any kind: it settles once, and is in the task table until its work is over. */
export abstract class AcceptedTask<T> implements AcceptedWork {
  tableIndex = -1;
  settled = false;
  readonly kind: AcceptedWork['kind'];
  /** What the user holds. */
  readonly promise: Task<T>;
  protected readonly taskTable: TaskTable;
  #resolve!: (value: T) => void;
  #reject!: (error: unknown) => void;
  #unlisten: (() => void) | undefined;

  constructor(taskTable: TaskTable, kind: AcceptedWork['kind'], signal: AbortSignal | undefined) {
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
    this.release();
    return true;
  }
}
