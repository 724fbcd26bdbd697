import { isSharedMemory } from '@pariter/transfer';
import type { Batches } from '../../flow/transform.js';
import { sharedArray } from '../../sources/shared-array.js';
import { overwrite, subArray } from '../sub-array.js';
import { filledBuckets, type BucketLayout } from './layout.js';
import { classOf, holdsBigints, type Distributed, type Numbers } from './number-kernels.js';
import type { Rounds } from './rounds.js';

/**
 * Sorts numbers by value, by way of one copy. Moving a number costs about as much as sorting it, so
 * that copy is shared where it can be.
 */
export function* sortNumbers(array: Numbers, layout: BucketLayout, rounds: Rounds): Batches<void> {
  if (layout.buckets === 1) {
    const sorted = yield* rounds.run([array], (all) => ({ kind: 'sort', parts: [all] }), 1);
    return overwrite(array, sorted);
  }
  const shared = rounds.sharesMemory ? sharedArray(classOf(array), array.length) : undefined;
  const splitters = layout.numberSplitters(array);
  const runs = layout.runs();
  const distributions = yield* rounds.run(
    runs,
    ([start, end]) => {
      const values = subArray(array, start, end);
      const into = shared?.subarray(start, end);
      if (!into || isSharedMemory(values)) return { kind: 'distribute', values, splitters, into };
      overwrite(into, [values]);
      return { kind: 'distribute', values: into, splitters, into };
    },
    1 / 2,
  );

  const partsOf = (bucket: number) => {
    const spanIn = ({ starts }: Distributed) => [starts[bucket]!, starts[bucket + 1]!];
    if (!shared)
      return distributions.map((distribution) =>
        distribution.values.subarray(...spanIn(distribution)),
      );
    const bounds = distributions.flatMap((distribution, run) =>
      spanIn(distribution).map((i) => runs[run]![0] + i),
    );
    return { whole: shared, bounds };
  };
  // Each bucket is written as it comes, so a sort that is stopped must put the numbers back.
  rounds.undo = () =>
    overwrite(
      array,
      distributions.map(({ values }) => values),
    );
  let filled = 0;
  yield* rounds.each(
    filledBuckets(distributions),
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
