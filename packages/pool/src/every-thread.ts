import { checkFunction } from '@pariter/core';
import type { AnyFunction, Capture, Closures } from '@pariter/transfer';
import type { SetUpList } from './owner/set-up-list.js';
import { hasSetUp } from './worker/hosted-set-up.js';
import { isWorker } from './worker/is-worker.js';

/** Takes the calls of `everyThread`, one after another. */
export class EveryThread {
  /** Settles once the calls so far have run on this thread. */
  #pending: Promise<unknown> | undefined;

  constructor(
    private readonly closures: Closures,
    private readonly setUps: SetUpList,
  ) {}

  /** Runs `fn` here, and then on every present and future worker. */
  async run(fn: AnyFunction): Promise<void> {
    checkFunction('everyThread(fn)', fn);
    const text = Function.prototype.toString.call(fn);
    // A worker may import the module that made the call.
    if (isWorker()) return void (hasSetUp(text) || (await fn()));
    const capture = this.closures.capture([{ fn, method: 'everyThread', arity: 0 }], {
      isSetUp: true,
    });
    const waits = [this.#pending, capture.ready].filter((wait) => wait !== undefined);
    const start = () => this.#start(fn, text, capture);
    const starting = waits.length > 0 ? Promise.all(waits).then(start) : start();
    if (starting instanceof Promise) this.#holdLaterCalls(starting);
    for (const failure of await Promise.all(await starting)) {
      if (failure === undefined) continue;
      await capture.wire.prepare(failure.thrown);
      throw capture.wire.decode(failure.thrown);
    }
  }

  #start(fn: AnyFunction, text: string, capture: Capture) {
    // Packed first, since `fn` may change what it captures.
    const { data, transfer } = capture.pack();
    const setUp = { text, closure: structuredClone(data, { transfer }) };
    const send = () => {
      capture.finishSetUp?.();
      return this.setUps.add(setUp, capture);
    };
    const result = fn() as Partial<PromiseLike<unknown>> | undefined;
    return typeof result?.then === 'function' ? Promise.resolve(result).then(send) : send();
  }

  #holdLaterCalls(starting: Promise<unknown>): void {
    const pending = Promise.allSettled([this.#pending, starting]).then(() => {
      if (this.#pending === pending) this.#pending = undefined;
    });
    this.#pending = pending;
  }
}
