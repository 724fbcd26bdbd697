import type { AnyFunction, Closures, Packet, Revive, Revived } from '@pariter/transfer';
import type { TaskOffer, TaskArgument } from '../protocol.js';
import { ScopeHandle } from '../tasks/scope.js';
import type { PoolChannel } from './pool-channel.js';

/** What running a task needs. */
export interface TaskHost {
  readonly index: number;
  readonly channel: PoolChannel;
  readonly revive: Revive;
  closures(): Closures;
}

/** A task's function, as it arrived and once it is rebuilt. */
export interface TaskClosure {
  readonly packed: unknown;
  revived?: Revived;
}

const NO_RESULT: Packet = { data: undefined, transfer: [] };

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';

/** A task on its worker. */
export class HostedTask {
  readonly id: number;
  /** `due`: its closure's modules have loaded, and it needs another step. */
  state: 'offered' | 'due' | 'waiting' | 'over' = 'offered';
  readonly #argument: TaskArgument;
  readonly #closure: TaskClosure;
  readonly #host: TaskHost;
  readonly #wake: () => void;
  #returned = false;
  #cancelled = false;
  /** Its spawns that wait for modules, and those behind them. */
  #spawning: Promise<void> | undefined;

  /** @param wake - Called when its state changes outside a step. */
  constructor({ id, argument }: TaskOffer, closure: TaskClosure, host: TaskHost, wake: () => void) {
    this.id = id;
    this.#argument = argument;
    this.#closure = closure;
    this.#host = host;
    this.#wake = wake;
  }

  step(): void {
    if (this.state === 'offered' && !this.#host.channel.claim(this.id)) {
      this.state = 'over';
      return;
    }
    try {
      const revived = this.#closure.revived ?? this.#host.revive.callbacks(this.#closure.packed);
      if (!isThenable(revived)) return this.#call((this.#closure.revived = revived));
      this.#await(revived, (loaded) => {
        this.#closure.revived = loaded as Revived;
        if (this.#cancelled) this.#finish(false, NO_RESULT);
        else this.state = 'due';
      });
    } catch (error) {
      this.#fail(error);
    }
  }

  /** The pool hears `done` once none of the task's code is under way. */
  cancel(): void {
    this.#cancelled = true;
    if (this.state === 'offered' || this.state === 'due') this.#finish(false, NO_RESULT);
  }

  #call(revived: Revived): void {
    const fn = revived.functions[0] as (argument?: unknown) => unknown;
    const result = this.#argument === 'none' ? fn() : fn(this.#makeArgument());
    if (isThenable(result)) this.#await(result, (value) => this.#succeed(value, revived));
    else this.#succeed(result, revived);
  }

  #makeArgument(): unknown {
    if (this.#argument === 'index') return this.#host.index;
    return new ScopeHandle(
      (fn) => this.#spawn(fn),
      () => !this.#returned,
    );
  }

  #spawn(fn: AnyFunction): void {
    const capture = this.#host.closures().capture([{ fn, method: 'spawn', arity: 1 }]);
    const send = () => {
      const { data, transfer } = capture.pack();
      this.#host.channel.post({ kind: 'spawn', id: this.id, closure: data }, transfer);
    };
    if (!capture.ready && !this.#spawning) return send();
    this.#spawning = Promise.all([this.#spawning, capture.ready]).then(send);
    // Its failure is reported when the task returns.
    this.#spawning.catch(() => {});
  }

  #await(pending: PromiseLike<unknown>, next: (value: unknown) => void): void {
    this.state = 'waiting';
    this.#host.channel.post({ kind: 'hold', id: this.id, holding: true });
    void Promise.resolve(pending)
      .then(next)
      .catch((error: unknown) => this.#fail(error))
      .then(this.#wake);
  }

  #succeed(result: unknown, revived: Revived): void {
    this.#returned = true;
    const spawning = this.#spawning;
    this.#spawning = undefined;
    if (spawning) this.#await(spawning, () => this.#succeed(result, revived));
    else if (this.#cancelled) this.#finish(false, NO_RESULT);
    else this.#finish(true, revived.wire.encode(result, { place: 'a result' }));
  }

  #fail(error: unknown): void {
    this.#returned = true;
    this.#finish(false, (this.#closure.revived?.wire ?? this.#host.revive).encodeThrown(error));
  }

  #finish(ok: boolean, { data, transfer }: Packet): void {
    this.#host.channel.post({ kind: 'done', id: this.id, ok, body: data }, transfer);
    this.state = 'over';
  }
}
