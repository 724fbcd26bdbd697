import type { AnyFunction, Capture, Closures } from '@pariter/transfer';

const constant = new WeakSet<Capture>();

/** Whether many tasks share this capture, so that a worker should keep its closure. */
export const isConstant = (capture: Capture): boolean => constant.has(capture);

/** TaskCaptures the closures of tasks. One that captures nothing is captured only once. */
export class TaskCaptures {
  readonly #closures: Closures;
  readonly #known = new WeakMap<object, { arity: number; capture: Capture }>();

  constructor(closures: Closures) {
    this.#closures = closures;
  }

  of(fn: AnyFunction, method: string, arity: number): Capture {
    const key = this.#closures.constantKey?.(fn);
    const known = key && this.#known.get(key);
    if (known?.arity === arity) return known.capture;
    const capture = this.#closures.capture([{ fn, method, arity }]);
    if (key && capture.ready === undefined) {
      this.#known.set(key, { arity, capture });
      constant.add(capture);
    }
    return capture;
  }
}
