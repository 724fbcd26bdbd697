import type { AnyFunction, Wire } from './types.js';

/** A function of the library's that is not copied. Each worker makes one that stands in for it. */
export interface StandIn {
  readonly kind: 'perThread' | 'onCaller';
  /** The same on every thread. The original gets it when it first crosses. */
  readonly id?: string;
  /** The user's functions that the stand-in calls on its own thread. */
  readonly functions: readonly AnyFunction[];
}

/** Makes a stand-in on a worker. `wire` is the worker's end of the run that brought it. */
export type MakeStandIn = (standIn: Required<StandIn>, wire: Wire) => AnyFunction;

// On the global object, since a package may have its own copy of pariter, and pass such functions on.
// Copies of other versions read it too, so a change to `StandIn` needs another key.
const KEY = /* @__PURE__ */ Symbol.for('pariter.standIns');
const holder = globalThis as { [KEY]?: WeakMap<object, StandIn> };

/** The functions that cross as stand-ins. */
export const standIns = {
  get: (fn: object): StandIn | undefined => holder[KEY]?.get(fn),
  has: (fn: object): boolean => standIns.get(fn) !== undefined,
  set(fn: object, standIn: StandIn): void {
    // Not enumerable, so that a test runner does not take it for a leak.
    if (!holder[KEY]) Object.defineProperty(holder, KEY, { value: new WeakMap() });
    holder[KEY]!.set(fn, standIn);
  },
};
