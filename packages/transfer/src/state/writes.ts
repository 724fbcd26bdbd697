// What a piece did to state that is harmless, as the calling thread needs it to end as a loop would.
import { isObject } from '../reflect.js';
import type { Entry } from './access.js';
import { type Delta, type Harmless, type Holder, type Path, WHOLE } from './holder.js';
import type { StateWatch } from './watch.js';

/** A place that a worker has shown to be harmless. */
export interface HarmlessPlace {
  readonly path: Path;
  /** Undefined for all of the holder. */
  readonly key: string | number | undefined;
  readonly how: Harmless;
  readonly blank: unknown;
}

/** Entries of one holder. Across threads, the holder is its path. */
export interface Write<Target = Path> {
  readonly holder: Target;
  /**
   * - `memo`, `scratch`: the piece has changed them.
   * - `left`: scratch space had them after the piece, which may or may not have written them.
   * - `all`: scratch space had these and no others.
   * - `missed`: the piece has asked a memo for these keys, and neither found nor added them.
   */
  readonly kind: 'memo' | 'scratch' | 'left' | 'all' | 'missed';
  readonly entries: readonly Entry[];
}

/** Stands for a value that could not cross. */
export const UNSENT = Symbol.for('pariter.unsent');

/** What one piece has changed on its thread. */
export interface PieceChanges {
  readonly deltas: Delta[];
  /** What scratch space held after it. An item may have written the value that was there. */
  readonly scratch: readonly Write<Holder>[];
  readonly missed: readonly Write<Holder>[];
}

/** What scratch space holds now. Objects are copied to the caller only after the last piece. */
export function scratchIn(
  holders: Iterable<Holder>,
  deltas: readonly Delta[],
  isLast: boolean,
): Write<Holder>[] {
  // What the last piece has changed may yet prove to be scratch space.
  const untried = new Set(
    isLast ? deltas.map(({ holder }) => holder).filter(({ harmless }) => !harmless) : [],
  );
  const writes = [...untried].map((holder): Write<Holder> => ({
    holder,
    kind: 'all',
    entries: holder.entries(),
  }));
  for (const holder of holders) {
    const harmless = holder.harmless!;
    if (harmless.get(WHOLE) === 'scratch') {
      if (isLast) writes.push({ holder, kind: 'all', entries: holder.entries() });
    } else if ([...harmless.values()].includes('scratch')) {
      const entries = holder
        .entries(holder.contents)
        .filter(([key]) => harmless.get(key) === 'scratch')
        .map(([key, value]): Entry => [key, isObject(value) && !isLast ? UNSENT : value]);
      if (entries.length > 0) writes.push({ holder, kind: 'left', entries });
    }
  }
  return writes;
}

/** The writes of a piece whose changes are all harmless. */
export function writesOf(watch: StateWatch, piece: PieceChanges): Write<Holder>[] {
  const { deltas, scratch, missed } = piece;
  const changed = deltas.flatMap(({ holder, changes }) =>
    (['memo', 'scratch'] as const).flatMap((kind) => {
      const entries = changes
        .filter((change) => !holder.isIgnored && watch.judge(holder, change) === kind)
        .filter(({ key }) => holder.access.shape !== 'list' || key !== 'length')
        .map(({ key, after }): Entry => [
          key,
          kind === 'scratch' && isObject(after) ? UNSENT : after,
        ]);
      return entries.length > 0 ? { holder, kind, entries } : [];
    }),
  );
  const isScratch = ({ holder, kind }: Write<Holder>): boolean =>
    kind !== 'all' || holder.harmless?.get(WHOLE) === 'scratch';
  const ofMemos = missed.filter(({ holder }) => holder.harmless?.get(WHOLE) === 'memo');
  return [...changed, ...scratch.filter(isScratch), ...ofMemos];
}

/** The same writes, less the objects and functions in them. */
export const withoutObjects = (writes: readonly Write[]): Write[] =>
  writes
    .filter(({ kind }) => kind !== 'all')
    .map((write) => ({
      ...write,
      entries: write.entries.map(([key, value]) => [key, isObject(value) ? UNSENT : value]),
    }));
