// Past these the engine ends the process, or throws an error that names no cause.
import { ParamsError } from '@pariter/core';
import { heapLimit } from './platform.js';

/** The longest typed array. */
const MOST_IN_ALL = 2 ** 32;
/** An array's length is checked each time that it has grown by this much. */
const CHECKED_EVERY = 2 ** 20;
/** That makes 110 million items. V8 aborts when a slightly longer array has to grow. */
const MOST_CHECKS = 105;

function tooMany(count: number, most: number): ParamsError {
  const items = count === Infinity ? 'endless items' : `${count} items or more`;
  return new ParamsError(
    `Cannot collect ${items}: the limit is ${most} here. Use take(n), reduce the items, or read them with for await.`,
  );
}

/** While an array grows, its old and its new places are both in the heap. */
const HEAP_BYTES_PER_ITEM = 24;

let limit: number | undefined;

/** The least length that is refused. It is one at which a growing array is checked. */
function lengthLimit(): number {
  const fits = (): number => heapLimit() / HEAP_BYTES_PER_ITEM / CHECKED_EVERY;
  return (limit ??= CHECKED_EVERY * Math.min(Math.max(Math.floor(fits()), 2), MOST_CHECKS));
}

/** The length itself, or the longest that an array can come to if that is less. */
export const allowedLength = (length: number): number =>
  length < CHECKED_EVERY ? length : Math.min(length, lengthLimit());

/** Refuses an array of this length, if the engine or the heap could not hold it. */
export function checkLength(length: number): void {
  if (length >= CHECKED_EVERY && length >= lengthLimit()) throw tooMany(length, lengthLimit());
}

/** Refuses more items than any collection holds. */
export function checkTotal(count: number): void {
  if (count > MOST_IN_ALL) throw tooMany(count, MOST_IN_ALL);
}

/** Code that checks an array which has just grown by one item, to the value of `length`. */
export const checkGrowth = (length: string): string =>
  `if ((${length} & ${CHECKED_EVERY - 1}) === 0) rt.checkLength(${length});`;

/** Runs `build`, which goes through a pipeline's steps by recursion and calls no callback. */
export function withinStepLimit<T>(build: () => T): T {
  try {
    return build();
  } catch (cause) {
    if (!/call stack size|too much recursion/.test(String(cause))) throw cause;
    throw new ParamsError(
      'The pipeline has too many steps for the call stack. Keep it to 500, by doing several in one callback.',
      { cause },
    );
  }
}
