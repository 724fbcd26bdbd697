import { onAbort } from '@pariter/core';
import type { Entry, Ledger } from '../owner/ledger.js';
import type { Task } from '../types.js';

const ignore = (): void => {};

/** A task that was never accepted. */
export function refused<T>(error: unknown): Task<T> {
  const promise = Promise.reject(error);
  const detach = () => void promise.catch(ignore);
  return Object.assign(promise, { cancel: detach, detach });
}

/** An accepted task of any kind: it settles once, and is in the ledger until its work is over. */
export abstract class Pending<T> implements Entry {
  place = -1;
  settled = false;
  readonly kind: Entry['kind'];
  /** What the user holds. */
  readonly task: Task<T>;
  protected readonly ledger: Ledger;
  #resolve!: (value: T) => void;
  #reject!: (error: unknown) => void;
  #unlisten: (() => void) | undefined;

  constructor(ledger: Ledger, kind: Entry['kind'], signal: AbortSignal | undefined) {
    this.ledger = ledger;
    this.kind = kind;
    const task = (this.task = new Promise<T>((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    }) as Task<T>);
    task.detach = () => void task.catch(ignore);
    task.cancel = (reason = new DOMException('The task was cancelled.', 'AbortError')) => {
      task.detach();
      this.#cancel(reason);
    };
    if (signal) this.#unlisten = onAbort(signal, () => this.#cancel(signal.reason));
    ledger.add(this);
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
    this.ledger.remove(this);
  }

  #cancel(reason: unknown): void {
    if (this.#settle('cancelled')) this.#reject(reason);
  }

  #settle(outcome: keyof Ledger['totals']): boolean {
    if (this.settled) return false;
    this.settled = true;
    this.ledger.totals[outcome]++;
    this.#unlisten?.();
    this.release();
    return true;
  }
}
