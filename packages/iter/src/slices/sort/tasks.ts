import type { TypedArray } from '../../typed-arrays.js';
import { groupByNumber, orderOfNumbers } from './key-kernels.js';
import { type Compare, naturalOrder } from './natural-order.js';
import { deal, type Deal, type Dealt, type Sort, sortBucket } from './number-kernels.js';
import { groupByOrder, type Grouped, orderOf, type Splitters } from './order-kernels.js';

/** A piece of a sort. It holds all that it reads and writes, so any thread can run it. */
export type Task =
  // Numbers that are the items themselves.
  | ({ readonly kind: 'deal' } & Deal)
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

/** What each kind of task gives. */
export interface Results {
  deal: Dealt;
  sort: TypedArray;
  groupNumbers: Grouped;
  orderNumbers: Uint32Array;
  group: Grouped;
  order: Uint32Array;
}

/** Runs a task. Generated code calls this, with the user's comparator if there is one. */
export function runSortTask(task: Task, compare: Compare = naturalOrder): Results[Task['kind']] {
  switch (task.kind) {
    case 'deal':
      return deal(task);
    case 'sort':
      return sortBucket(task);
    case 'groupNumbers':
      return groupByNumber(task.keys, task.splitters);
    case 'orderNumbers':
      return orderOfNumbers(task.keys);
    case 'group':
      return groupByOrder(task.keys, task.offset, task.splitters, compare);
    case 'order':
      return orderOf(task.keys, compare);
  }
}
