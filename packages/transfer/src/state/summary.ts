// Every thread has its own modules. Before a worker's results count, their state is compared with the caller's.
import { isObject } from '../reflect.js';
import type { Contents } from './access.js';
import { type Holder, type Path, WHOLE } from './holder.js';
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

/**
 * The places where this thread differs from a summary, less those that are known to be harmless.
 * `atStart` is what its holders had before any item.
 */
export function findDifferences(
  watch: StateWatch,
  summaries: readonly HolderSummary[],
  atStart: ReadonlyMap<Holder, Contents>,
): string[] {
  return summaries.flatMap(({ path, words }) => {
    const holder = watch.find(path);
    if (!holder || holder.isIgnored || isHarmless(holder, WHOLE)) return [];
    const own = wordsOf(holder);
    const isOfLarge = watch.largeModulesOf(holder);
    if (typeof own === 'string' || typeof words === 'string')
      return own === words || isOfLarge ? [] : holder.nameOf(WHOLE);
    const first = isOfLarge && wordsOf(holder, atStart.get(holder));
    // What items write there is not set-up, and the caller may have been at another item.
    const isSetting = (key: string): boolean =>
      first instanceof Map &&
      first.get(key) === own.get(key) &&
      areSettings(holder, own.get(key), words.get(key));
    // A constant that differs, such as the time of loading, is each thread's own.
    const isConstant = (key: string): boolean =>
      holder.access.kind.startsWith('variables') && !watch.mayBeSetUp(holder, key);
    return [...new Set([...own.keys(), ...words.keys()])]
      .filter((key) => own.get(key) !== words.get(key) && !isHarmless(holder, key))
      .filter((key) => !isOfLarge || isSetting(key))
      .filter(
        (key) => !isConstant(key) && (!holder.access.isSlow || own.has(key) === words.has(key)),
      )
      .map((key) => holder.nameOf(key));
  });
}

/**
 * Whether two words of a large module are values of a setting. A number in an instance is often a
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
