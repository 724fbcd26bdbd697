// Workers that import a program's modules run code that nobody has read. So before a run counts on
// one, it repeats a call that the calling thread has made, and must come to the same result.
import type { GrowthWatch, GuardedOutcome, ModuleUse } from '../imports.js';
import { outlineOf } from '../values/outline.js';

/** A call that the calling thread has made, and the outline of what it gave there. */
export interface Rehearsed {
  readonly call: () => unknown;
  readonly result: readonly string[];
}

/** One repeat of a call. */
interface Repeat extends Omit<GuardedOutcome, 'result'> {
  readonly result: readonly string[];
}

const STATE_FIX = 'Load the code with using(() => import(…)), and set it up there.';

/**
 * Gives the problem, as whole sentences that end with the fix, if the calls show one. `between` is
 * called once they have been made for the first time, or if they cannot be made.
 */
export async function rehearse(
  modules: ModuleUse,
  growth: GrowthWatch,
  calls: readonly Rehearsed[],
  between: () => void,
): Promise<string | undefined> {
  const repeatAll = async (): Promise<(Repeat | undefined)[]> => {
    const repeats = [];
    for (const { call } of calls) {
      const outcome = await modules.repeat(call);
      repeats.push(outcome && { ...outcome, result: outlineOf(outcome.result) });
    }
    return repeats;
  };
  const first = await repeatAll();
  const hasChanged = growth.noteFirstCall();
  between();
  if (!hasChanged && calls.every(({ result }, at) => !judge(result, first[at]))) return undefined;

  const second = await repeatAll();
  const problem = calls.map(({ result }, at) => judge(result, second[at], first[at])).find(Boolean);
  const hasVerdict = second.every((repeat) => repeat?.isBlocked === false);
  const growing = growth.noteSecondCall(hasVerdict && !problem);
  return growing.length > 0 ? describeGrowth(growing) : problem;
}

export function describeGrowth(places: readonly string[]): string {
  const names = places.slice(0, 4).map((place) => `\`${place}\``);
  return `items add to ${names.join(', ')}, and each thread would change only its own copy. Return the values, and add them up afterwards. State that each thread may keep for itself belongs in using().`;
}

/** What is wrong with a repeat. One that did not run to its end gives no verdict. */
function judge(expected: readonly string[], repeat?: Repeat, earlier?: Repeat): string | undefined {
  if (!repeat || repeat.isBlocked) return undefined;
  const { failure, result, hasReadClock, mayVary } = repeat;
  if (failure) {
    const message = String((failure.thrown as Partial<Error> | null)?.message ?? failure.thrown);
    return `an item that it has run here throws on a worker (${message}). ${STATE_FIX}`;
  }
  // A call that reads the clock may report its own duration.
  const plain = (word = ''): string => (hasReadClock ? word.replace(/\d+(\.\d+)?/g, '0') : word);
  // What has no one answer on a worker has none in a loop either.
  const varies = (at: number): boolean =>
    (mayVary || hasReadClock || earlier?.mayVary === true) &&
    !!earlier &&
    !earlier.failure &&
    earlier.result[at] !== result[at];
  const longer = result.length > expected.length ? result : expected;
  const at = longer.findIndex(
    (_, at) =>
      result[at] !== expected[at] && plain(result[at]) !== plain(expected[at]) && !varies(at),
  );
  if (at < 0) return undefined;
  const [here, there] = excerpts(expected[at], result[at]);
  return `an item gives another result on a worker (${there}, and not ${here}), so it depends on state that workers lack, or on the items before it. ${STATE_FIX}`;
}

/** Two words around their first difference. */
function excerpts(a = 'nothing', b = 'nothing'): string[] {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const start = Math.max(same - 20, 0);
  return [a, b].map((word) => JSON.stringify(word.slice(start, start + 60)));
}
