import { checkFunction } from '@pariter/core';
import type { AnyFunction, Callback } from '@pariter/transfer';

/** What `using` or `usingClone` declared. Each thread makes one value of it per run. */
export type State = { readonly init: BoundCallback } | { readonly value: unknown };

/** A user's callback, with the state that it gets as its last argument. */
export interface BoundCallback extends Callback {
  readonly state: State | undefined;
}

/** Checks a callback that `method` will call with `arity` arguments, and then the state. */
export function bind(method: string, fn: AnyFunction, arity: number, state?: State): BoundCallback {
  if (typeof fn !== 'function') checkFunction(`The callback of ${method}`, fn);
  return { fn, method, arity: state ? arity + 1 : arity, state };
}
