import { isThenable } from '../reflect.js';
import type { AnyFunction, Sample } from '../types.js';
import { outlineOf } from '../values/outline.js';

/**
 * Wraps a callback so that `keep` hears of its next call, once that has ended. A call that threw, or
 * changed its arguments, could not be repeated, and gives undefined.
 */
export function sampleNextCall(
  fn: AnyFunction,
  keep: (sample: Omit<Sample, 'callback'> | undefined) => void,
): AnyFunction {
  let isTaken = false;
  return (...args) => {
    if (isTaken) return fn(...args);
    isTaken = true;
    const before = outlineOf(args).join();
    const finish = (result: unknown): unknown => {
      keep(outlineOf(args).join() === before ? { args, result: outlineOf(result) } : undefined);
      return result;
    };
    const fail = (error: unknown): never => {
      keep(undefined);
      throw error;
    };
    try {
      const result = fn(...args);
      return isThenable(result) ? Promise.resolve(result).then(finish, fail) : finish(result);
    } catch (error) {
      return fail(error);
    }
  };
}
