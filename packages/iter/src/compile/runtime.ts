import { show } from '@pariter/core';
import { adapterRuntime } from '@pariter/fallible';
import { TransferError } from '@pariter/transfer';
import { checkLength } from '../limits.js';
import { checkKey, compareItems, outranks } from './compare.js';
import { closeBlock } from './block-sum.js';

/** What to use for async work, where that is more than `mapAsync`. */
const asyncForms: Readonly<Record<string, string>> = {
  forEach: 'forEachAsync (or mapAsync)',
  flatMap: 'mapAsync(f).flatten()',
  tryMap: 'mapAsync(f), and then intoFallibleResult() or intoFallibleOption()',
  parRecursive: 'a synchronous call such as readdirSync, or dynQueue with mapAsync',
};

/** Refuses an inner sequence that cannot give its items at once. */
export function refuseWaiting(method: string): never {
  throw new TypeError(
    `${method} cannot wait for the items of a stream, or of a pipeline that awaits. Collect them ` +
      'first, as in mapAsync((x) => inner(x).collect()).flatten().',
  );
}

/** What generated code calls as `rt`: the rare branches, kept out of the loop's text. */
export const runtime = {
  ...adapterRuntime,
  compareItems,
  checkKey,
  outranks,
  closeBlock,
  checkLength,

  /** The same number, as a small integer if it is one, so that V8 does integer arithmetic with it. */
  narrow: (value: unknown): unknown =>
    typeof value === 'number' && (value | 0) === value ? value | 0 : value,

  /** A typed array twice the size, with the same contents. */
  grow(full: Uint8Array): Uint8Array {
    const larger = new (full.constructor as typeof Uint8Array)(Math.max(full.length * 2, 16));
    larger.set(full);
    return larger;
  },

  refusePromise(promise: PromiseLike<unknown>, method: string): never {
    // The refusal is the error to report; the promise's own must not crash the process as well.
    promise.then(undefined, () => {});
    const fix = asyncForms[method] ?? 'mapAsync';
    throw new TypeError(
      `The callback of ${method} returned a promise, which would not be awaited. Use ${fix}.`,
    );
  },

  /** The items of what is not iterable, if it is a pipeline of any copy of the library. */
  itemsOf(value: unknown, method: string): Iterable<unknown> {
    const object = Object(value) as Record<symbol, (method: string) => Iterable<unknown>>;
    const items = object[Symbol.for('pariter.itemsInPlace')]?.(method);
    if (items) return items;
    if (Symbol.asyncIterator in object) refuseWaiting(method);
    throw new TypeError(
      `${method} needs an array, another iterable or a pipeline, but got ${show(value)}.`,
    );
  },

  refuseNonOrder(value: unknown, method: string): never {
    throw new TypeError(
      `The comparator of ${method} must give a number, as a - b does, but gave ${show(value)}.`,
    );
  },

  refuseNonPair(value: unknown, method: string): never {
    throw new TypeError(`${method} needs items that are pairs, but got ${show(value)}.`);
  },

  refuseNonNumber(value: unknown, method: string): never {
    throw new TypeError(`${method} needs numbers or bigints, but got ${show(value)}.`);
  },

  refuseObjectKey(method: string): never {
    throw new TransferError(
      `${method} got an object as a key. Threads work on copies, so one object could become ` +
        'several keys. Use a string or a number, such as an id.',
    );
  },

  refuseUnequalLengths(): never {
    throw new RangeError('zipEq needs sequences of one length. Use zip to stop at the shorter.');
  },
};

export type Runtime = typeof runtime;

/** Adds what only some operations call, so that an application without them need not hold it. */
export function extendRuntime(members: object): void {
  Object.assign(runtime, members);
}
