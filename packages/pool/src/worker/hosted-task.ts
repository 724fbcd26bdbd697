import { isThenable, type AnyFunction, type Packet, type Revived } from '@pariter/transfer';
import type { TaskOffer, TaskArgument } from '../protocol.js';
import { ScopeHandle } from '../tasks/scope.js';
import { HostedStandIns } from './hosted-stand-ins.js';
import type { WorkerServices } from './services.js';

/** A task's function, as it arrived and once it is rebuilt. */
export interface TaskClosure {
  readonly packed: unknown;
  revived?: Revived;
}

const NO_RESULT: Packet = { data: undefined, transfer: [] };

/** A task on its worker. */
export class HostedTask {
  readonly id: number;
  /** `due`: its closure's modules have loaded, and it needs another step. */
  state: 'offered' | 'due' | 'waiting' | 'over' = 'offered';
  readonly #argument: TaskArgument;
  readonly #isTimed: boolean;
  readonly #closure: TaskClosure;
  #standIns: HostedStandIns | undefined;
  readonly #services: WorkerServices;
  readonly #wake: () => void;
  #returned = false;
  #cancelled = false;
  /** Its spawns that wait for modules, and those behind them. */
  #spawning: Promise<void> | undefined;

  /** @param wake - Called when its state changes outside a step. */
  constructor(
    { id, argument, isTimed }: TaskOffer,
    closure: TaskClosure,
    services: WorkerServices,
    wake: () => void,
  ) {
    this.id = id;
    this.#argument = argument;
    this.#isTimed = isTimed;
    this.#closure = closure;
    this.#services = services;
    this.#wake = wake;
  }

  step(): void {
    if (this.state === 'offered' && !this.#services.channel.claim(this.id)) {
      this.state = 'over';
      return;
    }
    if (this.state === 'offered') this.#services.recycling.noteStart();
    try {
      if (this.#services.setUp.failure) throw this.#services.setUp.failure;
      const revived = this.#closure.revived ?? this.#revive();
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

  /** The pool gets `done` once none of the task's code is under way. */
  cancel(): void {
    this.#cancelled = true;
    this.#standIns?.calls?.cancel();
    if (this.state === 'offered' || this.state === 'due') this.#finish(false, NO_RESULT);
  }

  #revive(): Revived | Promise<Revived> {
    this.#standIns = new HostedStandIns(this.id, this.#services);
    return this.#services.revive.callbacks(this.#closure.packed, this.#standIns.make);
  }

  #call(revived: Revived): void {
    if (this.#isTimed) this.#services.channel.post({ kind: 'started', id: this.id });
    const fn = revived.functions[0] as (argument?: unknown) => unknown;
    const result = this.#argument === 'none' ? fn() : fn(this.#makeArgument());
    if (isThenable(result)) this.#await(result, (value) => this.#succeed(value, revived));
    else this.#succeed(result, revived);
  }

  #makeArgument(): unknown {
    if (this.#argument === 'index') return this.#services.index;
    return new ScopeHandle(
      (fn) => this.#spawn(fn),
      () => !this.#returned,
    );
  }

  #spawn(fn: AnyFunction): void {
    const capture = this.#services.closures().capture([{ fn, method: 'spawn', arity: 1 }]);
    const send = () => {
      const { data, transfer } = capture.pack();
      this.#services.channel.post({ kind: 'spawn', id: this.id, closure: data }, transfer);
    };
    if (!capture.ready && !this.#spawning) return send();
    this.#spawning = Promise.all([this.#spawning, capture.ready]).then(send);
    // Its failure is reported when the task returns.
    this.#spawning.catch(() => {});
  }

  #await(pending: PromiseLike<unknown>, next: (value: unknown) => void): void {
    this.state = 'waiting';
    this.#services.channel.post({ kind: 'hold', id: this.id, holding: true });
    void Promise.resolve(pending)
      .then(next)
      .catch((error: unknown) => this.#fail(error))
      .then(this.#wake);
  }

  #succeed(result: unknown, revived: Revived): void {
    this.#returned = true;
    // The result must not overtake the task's spawns, nor its calls.
    const unsent = this.#spawning ?? this.#standIns?.calls?.backlog;
    this.#spawning = undefined;
    if (unsent) this.#await(unsent, () => this.#succeed(result, revived));
    else if (this.#cancelled) this.#finish(false, NO_RESULT);
    else this.#finish(true, revived.wire.encode(result, { place: 'a result' }));
  }

  #fail(error: unknown): void {
    this.#returned = true;
    const backlog = this.#standIns?.calls?.backlog;
    if (backlog) return this.#await(backlog, () => this.#fail(error));
    this.#finish(false, (this.#closure.revived?.wire ?? this.#services.revive).encodeThrown(error));
  }

  #finish(ok: boolean, { data, transfer }: Packet): void {
    this.#services.recycling.noteEnd();
    this.#services.channel.post({ kind: 'done', id: this.id, ok, body: data }, transfer);
    this.state = 'over';
  }
}
