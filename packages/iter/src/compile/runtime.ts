import { show } from '@pariter/core';
import { toResult } from '@pariter/fallible';
import { TransferError } from '@pariter/transfer';
import { lend } from '../slices/loans.js';
import { runSortTask } from '../slices/sort/tasks.js';
import { compareItems, outranks } from './compare.js';
import { closeBlock } from './block-sum.js';

/** What generated code calls as `rt`: the rare branches, kept out of the loop's text. */
export const runtime = {
  toResult,
  compareItems,
  outranks,
  closeBlock,
  lend,
  runSortTask,

  /** The same number, as a small integer if it is one, so that V8 does integer arithmetic with it. */
  narrow: (value: number): number => ((value | 0) === value ? value | 0 : value),

  /** A typed array twice the size, with the same contents. */
  grow(full: Uint8Array): Uint8Array {
    const larger = new (full.constructor as typeof Uint8Array)(Math.max(full.length * 2, 16));
    larger.set(full);
    return larger;
  },

  refusePromise(promise: PromiseLike<unknown>, method: string): never {
    // The refusal is the error to report; the promise's own must not crash the process as well.
    promise.then(undefined, () => {});
    const fix = method === 'forEach' ? 'forEachAsync' : 'mapAsync';
    const also = method === 'forEach' ? ' (or mapAsync)' : '';
    throw new TypeError(
      `The callback of ${method} returned a promise, which would not be awaited. Use ${fix}${also}.`,
    );
  },

  refuseNonIterable(value: unknown, method: string): never {
    throw new TypeError(`${method} needs an array or another iterable, but got ${show(value)}.`);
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
