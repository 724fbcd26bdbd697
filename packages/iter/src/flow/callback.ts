import { checkFunction } from '@pariter/core';
import type { AnyFunction, Callback } from '@pariter/transfer';
import { takesIndex } from './index-parameter.js';

/** What `using` or `usingClone` declared. Each thread makes one value of it per run. */
export type State =
  | { readonly init: BoundCallback; readonly teardown: BoundCallback | undefined }
  | { readonly value: unknown };

/** A user's callback, with the state that it gets after its usual arguments. */
export interface BoundCallback extends Callback {
  readonly state: State | undefined;
  /** Whether it gets the item's index, after the state. */
  readonly takesIndex?: boolean;
}

/** Checks a callback that `method` will call with `arity` arguments, and then the state. */
export function bind(method: string, fn: AnyFunction, arity: number, state?: State): BoundCallback {
  if (typeof fn !== 'function') checkFunction(`The callback of ${method}`, fn);
  return { fn, method, arity: state ? arity + 1 : arity, state };
}

/** Checks a key function. One with a second parameter is a comparator by mistake, and is refused as one. */
export const bindKey = (method: string, fn: AnyFunction, state?: State): BoundCallback => ({
  ...bind(method, fn, 1, state),
  takesItem: true,
});

/** Checks a callback that gets one item, then the state, and then the index if it takes that. */
export function bindToItems(method: string, fn: AnyFunction, state?: State): BoundCallback {
  const { arity } = bind(method, fn, 1, state);
  const wantsIndex = takesIndex(fn, arity);
  // Written out, since a spread shows in the time of the smallest run.
  return {
    fn,
    method,
    arity: wantsIndex ? arity + 1 : arity,
    state,
    takesItem: true,
    takesIndex: wantsIndex,
  };
}
