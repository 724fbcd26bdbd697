import type { Span } from '../../flow/flow.js';
import type { Batches } from '../../flow/transform.js';
import { overwrite, subArray, type Slice } from '../sub-array.js';
import { filledBuckets, type BucketLayout } from './layout.js';
import type { Grouped } from './order-kernels.js';
import type { Rounds } from './rounds.js';
import type { SortStep } from './steps.js';

/** The steps by which one kind of key is sorted. */
export interface Keys {
  /** Chooses the splitters, and gives a way to make the step that divides a run by them. */
  grouper(layout: BucketLayout): Batches<(run: Span) => SortStep & { kind: `group${string}` }>;
  /** The step that orders the keys at `indices`. */
  readonly orderer: (indices: ArrayLike<number>) => SortStep & { kind: `order${string}` };
}

/** Keys that need a comparator, the user's or the natural one. */
export function comparedKeys(keys: Slice, rounds: Rounds): Keys {
  const orderer = (indices: ArrayLike<number>) =>
    ({ kind: 'order', keys: pick(keys, indices) }) as const;
  return {
    orderer,
    *grouper(layout) {
      const sample = layout.sample();
      const [order] = yield* rounds.run([sample], orderer, 0);
      const indices = layout.splitters(order!).map((place) => sample[place]!);
      const splitters = { values: pick(keys, indices), indices };
      return ([offset, end]) => ({
        kind: 'group',
        keys: subArray(keys, offset, end),
        offset,
        splitters,
      });
    },
  };
}

/** Keys that are all numbers, which are much quicker to move and to order. */
export function numberKeys(numbers: readonly number[]): Keys {
  const keys = new Float64Array(numbers.length);
  // Adding 0 turns -0 into 0, with which it ties.
  for (let i = 0; i < keys.length; i++) keys[i] = numbers[i]! + 0;
  return {
    orderer(indices) {
      const picked = new Float64Array(indices.length);
      for (let i = 0; i < picked.length; i++) picked[i] = keys[indices[i]!]!;
      return { kind: 'orderNumbers', keys: picked };
    },
    // eslint-disable-next-line require-yield -- sampling numbers needs no round of steps
    *grouper(layout) {
      const splitters = layout.numberSplitters(keys);
      return ([start, end]) => ({
        kind: 'groupNumbers',
        keys: keys.subarray(start, end),
        splitters,
      });
    },
  };
}

/**
 * Sorts `array` stably by `keys`. Only indices come back from the threads, so it keeps its own
 * objects, and it is written last, so a failure changes nothing. This is `share` of the sort's work.
 */
export function* sortItems(
  array: Slice,
  keys: Keys,
  layout: BucketLayout,
  rounds: Rounds,
  share: number,
): Batches<void> {
  if (layout.buckets === 1) {
    const all = new Uint32Array(array.length).map((_, index) => index);
    const [order] = yield* rounds.run([all], keys.orderer, share);
    return overwrite(array, [pick(array, order!)]);
  }
  const runs = layout.runs();
  const groups = yield* rounds.run(runs, yield* keys.grouper(layout), share / 2);
  const buckets = yield* rounds.onCaller(filledBuckets(groups), ({ bucket, size }) =>
    gather(groups, runs, bucket, new Uint32Array(size)),
  );
  const orders = yield* rounds.run(buckets, keys.orderer, share / 2);
  const sorted = yield* rounds.onCaller(buckets, (indices, bucket) => {
    const order = orders[bucket]!;
    for (let i = 0; i < order.length; i++) order[i] = indices[order[i]!]!;
    return pick(array, order);
  });
  overwrite(array, sorted);
}

/** The indices of one bucket's items, run after run, so that ties keep their order. */
function gather(
  groups: Grouped[],
  runs: Span[],
  bucket: number,
  indices: Uint32Array,
): Uint32Array {
  let filled = 0;
  groups.forEach(({ order, starts }, run) => {
    const offset = runs[run]![0];
    for (let i = starts[bucket]!; i < starts[bucket + 1]!; i++)
      indices[filled++] = offset + order[i]!;
  });
  return indices;
}

function pick(items: ArrayLike<unknown>, indices: ArrayLike<number>): unknown[] {
  const picked = new Array<unknown>(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = items[indices[i]!];
  return picked;
}
