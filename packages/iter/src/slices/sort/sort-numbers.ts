import type { Batches } from '../../flow/transform.js';
import { sharedArray } from '../../sources/shared-array.js';
import { isShared } from '../../typed-arrays.js';
import { overwrite, subArray } from '../sub-array.js';
import { filledBuckets, type Layout } from './layout.js';
import { classOf, holdsBigints, type Dealt, type Numbers } from './number-kernels.js';
import type { Rounds } from './rounds.js';

/**
 * Sorts numbers by value, by way of one copy. Moving a number costs about as much as sorting it, so
 * that copy is shared where it can be.
 */
export function* sortNumbers(array: Numbers, layout: Layout, rounds: Rounds): Batches<void> {
  if (layout.buckets === 1) {
    const sorted = yield* rounds.run([array], (all) => ({ kind: 'sort', parts: [all] }), 1);
    return overwrite(array, sorted);
  }
  const shared = rounds.sharesMemory ? sharedArray(classOf(array), array.length) : undefined;
  const splitters = layout.numberSplitters(array);
  const runs = layout.runs();
  const deals = yield* rounds.run(
    runs,
    ([start, end]) => {
      const values = subArray(array, start, end);
      const into = shared?.subarray(start, end);
      if (!into || isShared(values)) return { kind: 'deal', values, splitters, into };
      overwrite(into, [values]);
      return { kind: 'deal', values: into, splitters, into };
    },
    1 / 2,
  );

  const partsOf = (bucket: number) => {
    const spanIn = ({ starts }: Dealt) => [starts[bucket]!, starts[bucket + 1]!];
    if (!shared) return deals.map((deal) => deal.values.subarray(...spanIn(deal)));
    const bounds = deals.flatMap((deal, run) => spanIn(deal).map((i) => runs[run]![0] + i));
    return { whole: shared, bounds };
  };
  // Each bucket is written as it comes, so a sort that is stopped must put the numbers back.
  rounds.undo = () =>
    overwrite(
      array,
      deals.map(({ values }) => values),
    );
  let filled = 0;
  yield* rounds.each(
    filledBuckets(deals),
    ({ bucket }) => ({
      kind: 'sort',
      parts: partsOf(bucket),
      // An odd bucket holds one double, which can stand for several bigints.
      isSorted: bucket % 2 === 1 && !holdsBigints(array),
    }),
    1 / 2,
    (sorted) => {
      overwrite(array, [sorted], filled);
      filled += sorted.length;
    },
  );
}
