import type { Scanned, Scanner } from '@pariter/core';
import type { AnyFunction } from '@pariter/transfer';
import type { LeafData } from '../compile/kernels.js';

/** How a thread finds the items of a scanned source. */
export interface Scan {
  readonly scanner: Scanner;
  /** The user's predicate, if the scanner takes one. */
  readonly test: AnyFunction | undefined;
  /** Whether each position is a block of input, rather than a place in one. */
  readonly isBlocks: boolean;
}

/** The items of positions `start` to `end`. Whatever is thrown becomes the failure after them. */
export function scanRange(
  { scanner, test, isBlocks }: Scan,
  { values, base }: LeafData,
  start: number,
  end: number,
): Scanned<unknown> {
  let found: Scanned<unknown> = { items: [] };
  try {
    if (!isBlocks) return scanner.scan(values as never, start, end, test);
    for (let at = start; at < end && !found.failure; at++) {
      const block = scanner.scan((values as never[])[at - base] as never, 0, Infinity, test);
      found = at === start ? block : { ...block, items: found.items.concat(block.items) };
    }
  } catch (error) {
    found.failure = { error };
  }
  return found;
}
