// A memo's entries make no difference to any result. A trial shows that by taking them out.
import { isObject } from '../reflect.js';
import { areAlike } from '../values/outline.js';
import { ABSENT, type Entry } from './access.js';
import { type Change, type Delta, type Harmless, type Holder, WHOLE } from './holder.js';
import { noteRequests } from './requests.js';

/** One key of a holder, or all of it, with the changes that it has had. */
export interface Place {
  readonly holder: Holder;
  readonly key: unknown;
  readonly changes: Change[];
}

/** A memo may need its first entries, as a recursion needs its end. */
const KEPT_ENTRIES = 3;
const MOST_EMPTIED = 10_000;
const STRANGER = '\0pariter';

export interface EmptiedMemo {
  readonly place: Place;
  readonly how: Harmless;
  /** Puts its entries back. False unless the items have added some, and each as it was. */
  restore(): boolean;
}

/**
 * Takes the entries out of a place that has only been filled. Undefined for any other. `isVarying` says
 * that it has changed when items ran again, and `removes` that those took keys out, if only to move them.
 */
export function emptyMemo(
  place: Place,
  isVarying: boolean,
  removes: boolean,
): EmptiedMemo | undefined {
  const { holder, key, changes } = place;
  const isList = holder.access.shape === 'list';
  const isTable = key === WHOLE && !isList;
  const blank = isTable ? ABSENT : changes[0]!.before;
  const filled = changes.filter((change) => holder.fills(change, blank));
  // What a cache drops, or moves to its end, it makes room for.
  const removed = changes.filter(({ after }) => after === ABSENT).length;
  const isCache = isTable && holder.origin.isOfModule && removed > 0 && removed <= filled.length;
  if (filled.length + (isCache ? removed : 0) < changes.length) return undefined;
  const isPlainBlank = blank === ABSENT || !(isObject(blank) || typeof blank === 'symbol');
  if (((isVarying || removes) && !isCache) || holder.access.isSlow || !isPlainBlank)
    return undefined;

  const saved = holder.entries();
  const added = new Set(filled.map((change) => change.key));
  const isEmptied = ([each]: Entry, at: number): boolean =>
    !(isList && each === 'length') &&
    (added.has(each) ||
      (key === WHOLE && at >= KEPT_ENTRIES && (isList || at >= saved.length - MOST_EMPTIED)));
  const emptied = new Map(saved.filter(isEmptied));
  // An entry that no item asks for shows code that counts or lists the table.
  const stranger: Entry[] = isTable && !isCache ? [[STRANGER, filled[0]!.after]] : [];
  holder.write([...[...emptied.keys()].map((each): Entry => [each, blank]), ...stranger]);
  if (isList) holder.blank = blank;
  const requested = new Set<unknown>();
  const stopNoting = isTable ? noteRequests(holder, requested) : undefined;
  return {
    place,
    how: isCache ? 'cache' : 'memo',
    restore() {
      stopNoting?.();
      const entries = holder.entries();
      const again = entries.filter(
        ([each, value]) => emptied.has(each) && !Object.is(value, blank),
      );
      // Items that ask for what they do not add may use what others have added. That must have been tried.
      for (const [each] of entries) requested.delete(each);
      const isTried = requested.size === 0 || [...requested].some((each) => emptied.has(each));
      if (key === WHOLE) holder.replace(saved);
      else holder.write([...emptied]);
      return (
        isTried &&
        again.length > 0 &&
        again.every(([each, value]) => areAlike(emptied.get(each), value))
      );
    },
  };
}

/** Whether a table has the same keys as before, in another order. */
export function isReordering({ changes, before }: Delta): boolean {
  const added = new Set(changes.filter((each) => each.before === ABSENT).map(({ key }) => key));
  return !!before && changes.every(({ key }) => added.has(key));
}
