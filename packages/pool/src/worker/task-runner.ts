import type { Scheduler, Steppable } from '@pariter/core';
import type { AnyFunction, Closures, Packet, Revive, Revived } from '@pariter/transfer';
import type { Offer } from '../protocol.js';
import { ScopeHandle } from '../tasks/scope.js';
import type { Line } from './line.js';

/** What running tasks needs. */
export interface TaskHost {
  readonly index: number;
  readonly line: Line;
  readonly scheduler: Scheduler;
  readonly revive: Revive;
  closures(): Closures;
}

/** A task that has been claimed. */
interface Started {
  readonly offer: Offer;
  revived?: Revived;
  /** Its closure's modules have loaded, and it waits for a step. */
  due?: boolean;
  returned?: boolean;
  cancelled?: boolean;
  /** Its spawns that wait for modules, and those behind them. */
  spawning?: Promise<void> | undefined;
}

const NO_RESULT: Packet = { data: undefined, transfer: [] };

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';

/**
 * Runs a worker's tasks, one at a time. An async task keeps its turn while it waits, or the first
 * worker to be free would start them all and do their work alone.
 */
export class TaskRunner implements Steppable {
  readonly #host: TaskHost;
  #offers: Offer[] = [];
  #current: Started | undefined;

  constructor(host: TaskHost) {
    this.#host = host;
  }

  /** With `atOnce`, the first task does not wait for a turn of the event loop. */
  take(offers: readonly Offer[], atOnce: boolean): void {
    this.#offers.push(...offers);
    if (!atOnce || this.step()) this.#wake();
  }

  cancel(id: number): void {
    const task = this.#current;
    if (task?.offer.id === id) {
      task.cancelled = true;
      this.#current = undefined;
      if (task.due) this.#finish(task, false, () => NO_RESULT);
      return this.#wake();
    }
    const offer = this.#offers.find((candidate) => candidate.id === id);
    if (offer === undefined) return;
    this.#offers = this.#offers.filter((other) => other !== offer);
    this.#finish({ offer }, false, () => NO_RESULT);
  }

  step(): boolean {
    const { line } = this.#host;
    const waiting = this.#current;
    const offer = waiting ? waiting.due && waiting.offer : this.#offers[0];
    if (!offer || !line.enter(offer.id, this.#wake)) return false;
    if (waiting) this.#call(waiting);
    else {
      this.#offers.shift();
      if (line.claim(offer.id)) this.#begin((this.#current = { offer }));
    }
    line.leave();
    return this.#current === undefined && this.#offers.length > 0;
  }

  readonly #wake = (): void => this.#host.scheduler.wake(this);

  #begin(task: Started): void {
    try {
      const revived = this.#host.revive.callbacks(task.offer.closure);
      if (!isThenable(revived)) {
        task.revived = revived;
        return this.#call(task);
      }
      this.#await(task, revived, (loaded) => {
        if (task.cancelled) return this.#finish(task, false, () => NO_RESULT);
        task.revived = loaded as Revived;
        task.due = true;
      });
    } catch (error) {
      this.#fail(task, error);
    }
  }

  #call(task: Started): void {
    task.due = false;
    const { functions, wire } = task.revived as Revived;
    const fn = functions[0] as (argument?: unknown) => unknown;
    const succeed = (result: unknown): void => {
      task.returned = true;
      const { spawning } = task;
      task.spawning = undefined;
      if (spawning) return this.#await(task, spawning, () => succeed(result));
      this.#finish(task, true, () => wire.encode(result, { place: 'a result' }));
    };
    try {
      const result = task.offer.argument === 'none' ? fn() : fn(this.#argument(task));
      if (isThenable(result)) this.#await(task, result, succeed);
      else succeed(result);
    } catch (error) {
      this.#fail(task, error);
    }
  }

  #argument(task: Started): unknown {
    if (task.offer.argument === 'index') return this.#host.index;
    return new ScopeHandle(
      (fn) => this.#spawn(task, fn),
      () => !task.returned,
    );
  }

  #spawn(task: Started, fn: AnyFunction): void {
    const capture = this.#host.closures().capture([{ fn, method: 'spawn', arity: 1 }]);
    const send = () => {
      const { data, transfer } = capture.pack();
      this.#host.line.post({ kind: 'spawn', id: task.offer.id, closure: data }, transfer);
    };
    if (!capture.ready && !task.spawning) return send();
    task.spawning = Promise.all([task.spawning, capture.ready]).then(send);
    // Its failure is reported when the task returns.
    task.spawning.catch(() => {});
  }

  #await(task: Started, pending: PromiseLike<unknown>, next: (value: unknown) => void): void {
    this.#host.line.post({ kind: 'hold', id: task.offer.id, holding: true });
    void Promise.resolve(pending)
      .then(next)
      .catch((error: unknown) => this.#fail(task, error))
      .then(() => (task.due || this.#offers.length > 0) && this.#wake());
  }

  #fail(task: Started, error: unknown): void {
    task.returned = true;
    this.#finish(task, false, () => (task.revived?.wire ?? this.#host.revive).encodeThrown(error));
  }

  #finish(task: Started, ok: boolean, encode: () => Packet): void {
    const { data, transfer } = task.cancelled ? NO_RESULT : encode();
    this.#host.line.post({ kind: 'done', id: task.offer.id, ok, body: data }, transfer);
    if (this.#current === task) this.#current = undefined;
  }
}
