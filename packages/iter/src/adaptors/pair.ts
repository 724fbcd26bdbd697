import type { Flow } from '../flow/flow.js';

/** The count of a flow made from two, if both of theirs are known. */
export function bothCounts(
  a: Flow,
  b: Flow,
  combine: (a: number, b: number) => number,
): number | undefined {
  return a.count === undefined || b.count === undefined ? undefined : combine(a.count, b.count);
}

/** Each branch of a loop repeats the code that follows it, and V8 does not optimise a huge one. */
const MAX_BRANCHES = 64;

/** Whether one loop over both flows would be of a reasonable size. */
export const canFuse = (a: Flow, b: Flow): boolean => branches(a) * branches(b) <= MAX_BRANCHES;

function branches({ op, inputs }: Flow): number {
  const counts = inputs.map(branches);
  const choosesInput = op.tag === 'chain' || op.tag === 'interleave';
  return counts.reduce((all, count) => (choosesInput ? all + count : all * count), +!choosesInput);
}
