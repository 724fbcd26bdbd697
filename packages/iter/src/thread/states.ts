import { isThenable } from '@pariter/transfer';
import { endByThrow, type End } from '../flow/stream.js';

/** How one thread makes a `using` state, and ends it. */
export interface StateMaker {
  init(): unknown;
  readonly teardown?: ((state: never) => unknown) | undefined;
}

/** One thread's `using` states in one run. Its methods give a promise only if the user's code does. */
export class ThreadStates {
  readonly values: unknown[] = [];
  /** The first error of a teardown. */
  failure: End | undefined;
  /** For each state that was made, and has a teardown. */
  readonly #teardowns: (() => unknown)[] = [];
  /** The inits and the teardown that are under way. */
  #pending: Promise<unknown> | undefined;

  open(makers: readonly StateMaker[]): Promise<unknown> | undefined {
    const waits: Promise<void>[] = [];
    try {
      makers.forEach(({ init, teardown }, index) => {
        const keep = (state: unknown): void => {
          this.values[index] = state;
          if (teardown) this.#teardowns[index] = () => teardown(state as never);
        };
        const made = init();
        if (isThenable(made)) waits.push(Promise.resolve(made).then(keep));
        else keep(made);
      });
    } finally {
      // If one init fails, what the others make must still be torn down.
      if (waits.length > 0) this.#await(Promise.allSettled(waits));
    }
    return waits.length > 0 ? Promise.all(waits) : undefined;
  }

  /** Runs each teardown once, the last state's first. It neither throws nor rejects. */
  close(): Promise<unknown> | undefined {
    const fail = (error: unknown): void => void (this.failure ??= endByThrow(error));
    while (!this.#pending && this.#teardowns.length > 0) {
      try {
        const closing = this.#teardowns.pop()?.();
        if (isThenable(closing)) this.#await(Promise.resolve(closing).catch(fail));
      } catch (error) {
        fail(error);
      }
    }
    return this.#pending?.then(() => this.close());
  }

  #await(work: Promise<unknown>): void {
    this.#pending = work.then(() => (this.#pending = undefined));
  }
}
