import { hasGetter, prototypeOf } from '../reflect.js';
import type { AnyFunction } from '../types.js';
import { checkValue } from '../values/index.js';
import { kindOf } from '../values/kinds.js';
import type { CaptureCache } from './cache.js';

/** Each takes a reading of its scopes. */
const MOST_FUNCTIONS = 16;

/**
 * Throws a `TransferError` if a result holds what its item has most likely made, and no worker could
 * send back. That spares a long run an analysis that would come to nothing.
 */
export function checkResultOfImport({ reader }: CaptureCache, result: unknown): void {
  let functions = 0;
  const isClosure = (fn: object): boolean => {
    const { scopes = [] } = (functions++ < MOST_FUNCTIONS && reader.read(fn as AnyFunction)) || {};
    return scopes.length > 1 && !scopes[0]!.isSingle;
  };
  checkValue(result, 'a result', {
    isOpaque: (value) => reader.isProxy?.(value) || hasGetter(value),
    symbols: { nameOf: () => '#', named: Symbol },
    link(value, _path, role) {
      const isMade =
        role === 'function'
          ? isClosure(value)
          : role === 'opaque' &&
            (reader.isProxy?.(value) || kindOf(prototypeOf(value)).base === 'Promise');
      return isMade ? undefined : true;
    },
    prepare: () => undefined,
    resolve: () => undefined,
  });
}
