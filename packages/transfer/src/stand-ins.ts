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

/** The functions that cross as stand-ins. */
export const standIns = new WeakMap<object, StandIn>();
