// Every thread has its own modules. Before a worker's results count, their state is compared with the caller's.
import { isObject } from '../reflect.js';
import type { Contents } from './access.js';
import { type Holder, type Path, WHOLE } from './holder.js';
import { readerOfUses } from './text.js';
import type { StateWatch } from './watch.js';

/** What one holder has, with objects left at their types. */
export interface HolderSummary {
  readonly path: Path;
  /** For a few fields, a word by each key. Otherwise one word for all. */
  readonly words: ReadonlyMap<string, string> | string;
}

const MOST_HOLDERS = 400;
const MOST_FIELDS = 64;
const MOST_VALUES = 2000;

const wordFor = (value: unknown): string =>
  isObject(value) ? typeof value : `${typeof value} ${String(value)}`;

const hasFewFields = ({ access, contents }: Holder): boolean =>
  access.shape === 'fields' && (contents.values.length <= MOST_FIELDS || !!access.isSlow);

function wordsOf(holder: Holder, { keys = [], values } = holder.contents): HolderSummary['words'] {
  if (hasFewFields(holder))
    return new Map(keys.map((key, at) => [String(key), wordFor(values[at])]));
  const last = (list: ArrayLike<unknown>) => Array.prototype.slice.call(list, -MOST_VALUES);
  return [values.length, ...last(keys), ...last(values)].map(wordFor).join();
}

/** The state that is nearest to the callbacks. */
export const summarise = (watch: StateWatch): HolderSummary[] =>
  watch.ofModules
    .filter((holder) => !watch.largeModulesOf(holder) || hasFewFields(holder))
    .slice(0, MOST_HOLDERS)
    .map((holder) => ({ path: holder.path, words: wordsOf(holder) }));

const SET_UP_FIX =
  'If the program has set that up, do so in everyThread(). If items change it, return the values instead.';

/**
 * Where this thread differs from a summary, as whole sentences that end with the fix. Places that are known
 * to be harmless do not count. `atStart` is what its holders had before any item.
 */
export function compareModules(
  watch: StateWatch,
  summaries: readonly HolderSummary[],
  atStart: ReadonlyMap<Holder, Contents>,
): string | undefined {
  return describeFirst(watch, summaries, (holder, key, own, theirs) => {
    if (!watch.largeModulesOf(holder)) return true;
    // What items make or write there is not set-up, and the caller may have been at another item.
    const contents = atStart.get(holder);
    const first = contents && areSettings(holder, own, theirs) && wordsOf(holder, contents);
    return first instanceof Map && first.get(key) === own;
  });
}

/** The same for a thread that has run no item, and so cannot tell a cache from set-up. Only settings count. */
export function compareSettings(
  watch: StateWatch,
  summaries: readonly HolderSummary[],
): string | undefined {
  const usesOf = readerOfUses(watch.texts);
  const isOnlyRead = (name: string) => usesOf(name).reads > 0 && usesOf(name).assignments === 0;
  // The walk also follows functions that no text names, and so finds variables that only those use.
  const isReached = ({ origin: { parent, step } }: Holder): boolean =>
    !parent || (parent.access.isSlow ? usesOf(String(step)).reads > 0 : isReached(parent));
  return describeFirst(
    watch,
    summaries,
    (holder, key, own, theirs) =>
      areSettings(holder, own, theirs) && isOnlyRead(key as string) && isReached(holder),
  );
}

/** Whether a difference counts. One in a table has neither a key nor words. */
type Counts = (
  holder: Holder,
  key: string | typeof WHOLE,
  own?: string,
  theirs?: string,
) => boolean;

function describeFirst(
  watch: StateWatch,
  summaries: readonly HolderSummary[],
  counts: Counts,
): string | undefined {
  const [place] = summaries.flatMap(({ path, words }) => {
    const holder = watch.find(path);
    if (!holder || holder.isIgnored || isHarmless(holder, WHOLE)) return [];
    const own = wordsOf(holder);
    if (typeof own === 'string' || typeof words === 'string')
      return own !== words && counts(holder, WHOLE) ? holder.nameOf(WHOLE) : [];
    // A constant that differs, such as the time of loading, is each thread's own.
    const isConstant = (key: string): boolean =>
      holder.access.kind.startsWith('variables') && !watch.mayBeSetUp(holder, key);
    return [...new Set([...own.keys(), ...words.keys()])]
      .filter((key) => own.get(key) !== words.get(key) && !isHarmless(holder, key))
      .filter((key) => counts(holder, key, own.get(key), words.get(key)))
      .filter(
        (key) => !isConstant(key) && (!holder.access.isSlow || own.has(key) === words.has(key)),
      )
      .map((key) => holder.nameOf(key));
  });
  return place && `\`${place}\` of a package is different on a worker. ${SET_UP_FIX}`;
}

/**
 * Whether two words are values of a setting. A number in an instance is often a
 * cache's size, a long one is a time or a random number, and an error's stack tells how it was loaded.
 */
function areSettings({ access, target }: Holder, ...words: (string | undefined)[]): boolean {
  const isOfInstance = !access.isSlow && !access.hasEntries;
  const settings = isOfInstance ? /^(string|boolean) / : /^(string |boolean |number .{1,8}$)/;
  return !(target instanceof Error) && words.every((word) => settings.test(word ?? ''));
}

function isHarmless(holder: Holder | undefined, key: unknown): boolean {
  for (; holder; [key, holder] = [holder.origin.step, holder.origin.parent])
    if (holder.harmless?.has(WHOLE) || holder.harmless?.has(key)) return true;
  return false;
}
