import type { ScanInput } from '@pariter/core';
import type { AnyFunction } from '@pariter/transfer';
import { ParIter } from '../api/par-iter.js';
import { leaf, readItem } from '../flow/build.js';
import { bind } from '../flow/callback.js';
import { Trait, type Op } from '../flow/flow.js';

/** The thread scans a block into a list, and the loop reads that list. */
const scan: Op = { tag: 'scan', emit: readItem };

/**
 * A pipeline over the items that a `Scanner` finds. `open` is called once for each run, and
 * told if workers are on other machines. `test` is
 * the user's predicate, which each thread hands to the scanner.
 */
export function scanned<T>(
  open: (isRemote: boolean) => ScanInput<T> | Promise<ScanInput<T>>,
  test?: { readonly fn: AnyFunction; readonly method: string },
): ParIter<T> {
  const flow = leaf(scan, Infinity, {
    source: { kind: 'scan', open },
    callbacks: test ? [bind(test.method, test.fn, 1)] : [],
    traits: Trait.Sparse | Trait.Expands | Trait.Streamed | Trait.Transforms,
  });
  return new ParIter(() => flow);
}
