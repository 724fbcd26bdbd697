// Before a worker's results count, it repeats positions that the calling thread has run.
import type { GuardedOutcome } from '../imports.js';

export const STATE_FIX = 'Load the code with using(() => import(…)), and set it up there.';

/** A worker's repeat. The result is an outline. */
export type Repeated = GuardedOutcome<readonly string[]>;

/** The first word of the outline of positions that have thrown. The second is the message. */
export const THREW = 'threw';

/**
 * What is wrong with a repeat, as whole sentences that end with the fix. One that did not run to its
 * end gives no verdict. `other` is another repeat of the same positions.
 */
export function disagreement(
  expected: readonly string[],
  repeat: Repeated | undefined,
  other?: Repeated,
): string | undefined {
  if (!repeat?.result || repeat.isBlocked) return undefined;
  const { result } = repeat;
  const mayVary = repeat.mayVary || other?.mayVary === true;
  const at = firstDifference(expected, result, mayVary ? other?.result : undefined);
  // The calling thread's error ends the run.
  if (at < 0 || expected[0] === THREW) return undefined;
  if (result[0] === THREW)
    return `an item that it has run here throws on a worker (${result[1]}). ${STATE_FIX}`;
  const [here, there] = excerpts(expected[at], result[at]);
  return `an item gives another result on a worker (${there}, and not ${here}), so it depends on state that workers lack, or on the items before it. ${STATE_FIX}`;
}

/**
 * Where two outlines differ, or -1. What has no one answer on a worker has none in a loop either, so
 * words count only if `actual` and its `twin` agree on them.
 */
export function firstDifference(
  expected: readonly string[],
  actual: readonly string[],
  twin: readonly string[] = actual,
): number {
  const longer = actual.length > expected.length ? actual : expected;
  return longer.findIndex((_, at) => actual[at] !== expected[at] && twin[at] === actual[at]);
}

/** Two words around their first difference. */
function excerpts(a = 'nothing', b = 'nothing'): string[] {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const start = Math.max(same - 20, 0);
  return [a, b].map((word) => JSON.stringify(word.slice(start, start + 60)));
}

/** The problem with a weak collection that has entries for items, as whole sentences that end with the fix. */
export const describeWeakEntries = (name: string): string =>
  `\`${name}\` has entries for its items, or for parts of them, which would not cross with those. Keep such values in the items.`;

/** The problem with places that items change, as whole sentences that end with the fix. */
export function describeChanges(places: readonly string[], verb = 'change'): string {
  const names = [...new Set(places)].slice(0, 4).map((place) => `\`${place}\``);
  return `items ${verb} ${names.join(', ') || 'state'}, and each thread would change only its own copy. Return the values, and combine them afterwards. State that each thread may keep for itself belongs in using().`;
}
