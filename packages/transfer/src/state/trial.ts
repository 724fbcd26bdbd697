// Tells harmless changes from the others, by running again the positions that made them.
import { areAlike, outlineOf } from '../values/outline.js';
import type { Entry } from './access.js';
import { type Delta, filterChanges, type Harmless, type Holder, WHOLE } from './holder.js';
import { emptyMemo, isReordering, type Place } from './memos.js';
import { firstDifference } from './rehearsal.js';
import { noteRequests } from './requests.js';
import type { StateWatch } from './watch.js';

const MOST_ALTERED = 4096;

/** Runs some positions again, and gives the outline of what came of them. */
export type Repeat = () => readonly string[] | Promise<readonly string[]>;

/** What one stretch of positions gave: twice in a row, and once more in another order and state. */
export interface RepeatedResults {
  readonly first: readonly string[];
  readonly second: readonly string[];
  /** If those differ: a third time, which shows what has no one answer. */
  readonly third: readonly string[] | undefined;
  other?: readonly string[];
}

export interface TrialOutcome {
  readonly results: readonly RepeatedResults[];
  /** What changed again when the same positions ran twice in a row. */
  readonly growing: readonly Delta[];
  /** The places that had been taken for memos, and have not behaved as such this time. */
  readonly disproved: readonly Place[];
  readonly harmless: readonly { holder: Holder; place: unknown; how: Harmless }[];
}

/**
 * Runs the stretches in order, each twice. Then it empties what looks like a memo, and runs them from
 * last to first. It leaves the memos as it found them. `suspects` may prove to be scratch space too.
 */
export async function tryChanges(
  watch: StateWatch,
  deltas: readonly Delta[],
  stretches: readonly Repeat[],
  suspects: readonly Holder[],
): Promise<TrialOutcome> {
  const recent = [
    ...watch.recent,
    ...new Set([...deltas.map(({ holder }) => holder), ...suspects]),
  ];
  const take = (): Delta[] => watch.triable(watch.takeNear(recent));
  const results: RepeatedResults[] = [];
  const growing: Delta[] = [];
  const varying = new Places();
  const marks: Map<Place, string>[] = [];
  // A hit that moves its key leaves an order which only a loop would give.
  const removing = new Set<Holder>();
  const tables = new Set(deltas.map(({ holder }) => holder).filter(({ access }) => access.iterate));
  const stops = [...tables].map((table) => [table, noteRequests(table, new Set())] as const);
  try {
    for (const repeat of stretches) {
      const first = await repeat();
      for (const delta of take()) {
        if (isReordering(delta)) removing.add(delta.holder);
        // Entries that were forgotten for earlier positions come back, which makes no scratch space.
        else if (!delta.changes.every((change) => delta.holder.fills(change))) varying.add([delta]);
      }
      const second = await repeat();
      const third = firstDifference(first, second) < 0 ? undefined : await repeat();
      results.push({ first, second, third });
      // An item that makes its scratch space anew leaves an equal object, and not the same.
      const again = filterChanges(take(), (_, { before, after }) => !areAlike(before, after));
      growing.push(
        ...filterChanges(
          again,
          ({ holder }, change) => !watch.largeModulesOf(holder)?.isLikeId(holder, change),
        ),
      );
      marks.push(new Map(varying.all.map((place) => [place, markOf(place)])));
    }
  } finally {
    for (const [table, stop] of stops) if (stop()) removing.add(table);
  }
  if (growing.length > 0) return { results, growing, disproved: [], harmless: [] };

  const changed = new Places();
  changed.add(deltas);
  const isOfLarge = ({ holder }: Place): boolean => !!watch.largeModulesOf(holder);
  const memos = changed.all
    .filter((place) => !isOfLarge(place))
    .flatMap((place) => emptyMemo(place, varying.has(place), removing.has(place.holder)) ?? []);
  const altered = varying.all.filter((place) => !isOfLarge(place)).map(alterUnwritten);
  const unsettled = new Set<Place>();
  for (let at = stretches.length - 1; at >= 0; at--) {
    results[at]!.other = await stretches[at]!();
    for (const [place, mark] of marks[at]!) if (markOf(place) !== mark) unsettled.add(place);
  }
  for (const restore of altered.reverse()) restore();
  const refilled = memos.filter((memo) => memo.restore());
  watch.takeNear(recent);

  // An item may use only the first part of a list, and leave the rest as an earlier one did.
  const scratch = varying.all
    .filter((place) => !unsettled.has(place) || place.holder.access.shape === 'list')
    // A URL or a date is changed a part at a time, so nothing shows that every item sets all of it.
    .filter(({ holder }) => holder.access.kind !== 'value');
  const isScratch = ({ holder, key }: Place): boolean =>
    scratch.some((place) => place.holder === holder && place.key === key);
  // A number that has passed is an id, or the size of a cache.
  const sizes = changed.all.filter(
    (place) => isOfLarge(place) && place.changes.every(({ after }) => typeof after === 'number'),
  );
  const harmless = [
    ...scratch.map((place) => ({ place, how: isOfLarge(place) ? 'cache' : 'scratch' }) as const),
    ...sizes.map((place) => ({ place, how: 'cache' as const })),
    ...refilled.filter(({ place }) => !isScratch(place)),
  ].map(({ place: { holder, key }, how }) => ({ holder, place: key, how }));
  const disproved = changed.all.filter(
    ({ holder, key }) =>
      holder.harmless?.get(key) === 'memo' &&
      !harmless.some((each) => each.holder === holder && each.place === key),
  );
  return { results, growing, disproved, harmless };
}

/**
 * Gives other values to the numbers of a list that no item has been seen to write. An item that reads those
 * would see what a rare one leaves there. The result puts them back.
 */
function alterUnwritten({ holder, changes }: Place): () => void {
  if (holder.access.shape !== 'list') return () => {};
  const written = new Set(changes.map(({ key }) => key));
  const { values } = holder.contents;
  // The last stays, since a search may rely on it to end.
  const length = Math.min(values.length - 1, MOST_ALTERED);
  const old = Array.from({ length }, (_, at): Entry => [at, values[at]]).filter(
    ([at, value]) => typeof value === 'number' && !written.has(at),
  );
  const other = (value: unknown): number => (value === 0 ? 1 : 0);
  holder.write(old.map(([at, value]) => [at, other(value)]));
  return () => {
    const now = holder.access.read(holder.target as never).values;
    holder.write(old.filter(([at, value]) => now[at as number] === other(value)));
  };
}

class Places {
  readonly all: Place[] = [];
  readonly #byHolder = new Map<Holder, Map<unknown, Place>>();

  add(deltas: readonly Delta[]): void {
    for (const { holder, changes } of deltas) {
      const places = this.#byHolder.get(holder) ?? new Map<unknown, Place>();
      this.#byHolder.set(holder, places);
      for (const change of changes) {
        const key = holder.placeOf(change);
        if (!places.has(key))
          places.set(key, this.all[this.all.push({ holder, key, changes: [] }) - 1]!);
        places.get(key)!.changes.push(change);
      }
    }
  }

  has({ holder, key }: Place): boolean {
    return this.#byHolder.get(holder)?.has(key) ?? false;
  }
}

function markOf({ holder, key }: Place): string {
  if (holder.access.shape === 'list') return '';
  const entries = holder.entries();
  return outlineOf(key === WHOLE ? entries : entries.find(([each]) => each === key)).join();
}
