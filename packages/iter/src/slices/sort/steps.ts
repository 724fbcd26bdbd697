import type { TypedArray } from '../../typed-arrays.js';
import { groupByNumber, orderOfNumbers } from './key-kernels.js';
import { type Compare, naturalOrder } from './natural-order.js';
import {
  distribute,
  type Distribute,
  type Distributed,
  type Sort,
  sortBucket,
} from './number-kernels.js';
import { groupByOrder, type Grouped, orderOf, type Splitters } from './order-kernels.js';

/** One step of a sort. It holds all that it reads and writes, so any thread can run it. */
export type SortStep =
  // Numbers that are the items themselves.
  | ({ readonly kind: 'distribute' } & Distribute)
  | ({ readonly kind: 'sort' } & Sort)
  // Numbers that are keys.
  | { readonly kind: 'groupNumbers'; readonly keys: Float64Array; readonly splitters: Float64Array }
  | { readonly kind: 'orderNumbers'; readonly keys: Float64Array }
  // Whatever has to be compared.
  | {
      readonly kind: 'group';
      readonly keys: ArrayLike<unknown>;
      readonly offset: number;
      readonly splitters: Splitters;
    }
  | { readonly kind: 'order'; readonly keys: ArrayLike<unknown> };

/** What each kind of step gives. */
export interface Results {
  distribute: Distributed;
  sort: TypedArray;
  groupNumbers: Grouped;
  orderNumbers: Uint32Array;
  group: Grouped;
  order: Uint32Array;
}

/** Runs a step. Generated code calls this, with the user's comparator if there is one. */
export function runSortStep(
  step: SortStep,
  compare: Compare = naturalOrder,
): Results[SortStep['kind']] {
  switch (step.kind) {
    case 'distribute':
      return distribute(step);
    case 'sort':
      return sortBucket(step);
    case 'groupNumbers':
      return groupByNumber(step.keys, step.splitters);
    case 'orderNumbers':
      return orderOfNumbers(step.keys);
    case 'group':
      return groupByOrder(step.keys, step.offset, step.splitters, compare);
    case 'order':
      return orderOf(step.keys, compare);
  }
}
