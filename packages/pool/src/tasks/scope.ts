import { checkFunction, ParamsError } from '@pariter/core';
import type { AnyFunction, Capture } from '@pariter/transfer';
import type { Entry, Ledger } from '../owner/ledger.js';
import type { Scope, Task } from '../types.js';
import type { Assignment } from './compute-task.js';

/** The argument of a scope's body or task. Its private state keeps a closure from capturing it. */
export class ScopeHandle implements Scope {
  readonly #spawn: (fn: AnyFunction) => void;
  readonly #isOpen: () => boolean;

  constructor(spawn: (fn: AnyFunction) => void, isOpen: () => boolean) {
    this.#spawn = spawn;
    this.#isOpen = isOpen;
  }

  spawn(fn: (scope: Scope) => unknown): void {
    checkFunction('spawn(fn)', fn);
    if (this.#isOpen()) return this.#spawn(fn);
    throw new ParamsError(
      'spawn was called after the function that got this scope had ended. Await whatever spawns.',
    );
  }
}

/** What a scope needs from its pool. */
export interface ScopeHost {
  readonly ledger: Ledger;
  capture(fn: AnyFunction): Capture;
  /** Makes a closure that a worker packed ready for another. */
  forward(closure: unknown): Capture;
  start(assignment: Assignment): Task<unknown>;
}

/** The body or a task, and the tasks that it spawned, in order. */
interface Member {
  readonly children: Member[];
  open: boolean;
  result?: unknown;
}

/** One call of `pool.scope`. */
export class ScopeRun implements Entry {
  place = -1;
  readonly kind = 'scope';
  readonly results: Promise<unknown[]>;
  readonly #host: ScopeHost;
  readonly #body: Member = { children: [], open: true };
  readonly #tasks = new Set<Task<unknown>>();
  #resolve!: (results: unknown[]) => void;
  #reject!: (error: unknown) => void;

  constructor(host: ScopeHost, body: (scope: Scope) => unknown) {
    this.#host = host;
    this.results = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    host.ledger.add(this);
    void this.#runBody(body);
  }

  abort(error: unknown): void {
    if (!this.#host.ledger.remove(this)) return;
    for (const task of this.#tasks) task.cancel(error);
    this.#reject(error);
  }

  async #runBody(body: (scope: Scope) => unknown): Promise<void> {
    try {
      await body(this.#handle(this.#body));
      this.#end(this.#body);
    } catch (error) {
      this.abort(error);
    }
  }

  #handle(member: Member): Scope {
    const spawn = (fn: AnyFunction) => this.#spawn(member, () => this.#host.capture(fn));
    return new ScopeHandle(spawn, () => member.open);
  }

  #spawn(parent: Member, makeCapture: () => Capture): void {
    if (this.place < 0) return;
    try {
      // A task's own tasks are part of work that was accepted already.
      if (parent === this.#body) this.#host.ledger.checkRoom(1);
      const capture = makeCapture();
      const member: Member = { children: [], open: true };
      parent.children.push(member);
      const task = this.#host.start({
        capture,
        argument: 'scope',
        nursery: {
          local: () => this.#handle(member),
          adopt: (closure) => this.#spawn(member, () => this.#host.forward(closure)),
        },
      });
      this.#tasks.add(task);
      task.then(
        (result) => {
          member.result = result;
          this.#tasks.delete(task);
          this.#end(member);
        },
        (error: unknown) => this.abort(error),
      );
    } catch (error) {
      this.abort(error);
    }
  }

  #end(member: Member): void {
    member.open = false;
    if (this.#body.open || this.#tasks.size > 0 || !this.#host.ledger.remove(this)) return;
    // Level by level, which does not depend on timing.
    const members = [...this.#body.children];
    for (const { children } of members) for (const child of children) members.push(child);
    this.#resolve(members.map(({ result }) => result));
  }
}
