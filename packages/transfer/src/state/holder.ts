import { isObject } from '../reflect.js';
import { ABSENT, type Access, type Contents, type Entry, numbers } from './access.js';

/** One key of a holder that has another value than before. A list's length is a key too. */
export interface Change {
  readonly key: unknown;
  readonly before: unknown;
  readonly after: unknown;
}

/** All that has changed in one holder between two looks at it. */
export interface Delta {
  readonly holder: Holder;
  readonly changes: readonly Change[];
  /** All that it held, if keys have been removed or have changed their order. */
  readonly before: Contents | undefined;
}

/** Stands for all of a holder's keys, where those come and go. */
export const WHOLE = Symbol.for('pariter.whole');

/**
 * What a change has been shown to be.
 *
 * - `memo`: an empty place gets a value that no result depends on, and that any thread would give it.
 * - `scratch`: every item sets it afresh.
 * - `cache`: what a module keeps for its own thread: a table of a bounded size that no result depends
 *   on, random bytes, or in a large module whatever does not add up.
 */
export type Harmless = 'memo' | 'scratch' | 'cache';

/** The number of a root, and then by turns the kind of an access and a key, or the place of a key. */
export type Path = readonly (string | number)[];

/** How a holder's target was reached. */
export interface Origin {
  readonly parent: Holder | undefined;
  /** The key or the position in `parent`, or else the number of the root. */
  readonly step: string | number;
  /** The variable that the way starts from, or passes last. */
  readonly name: string;
  /** Whether a module keeps it, so that each thread has its own without a copy. */
  readonly isOfModule: boolean;
  /** The empty place that an item has put it in, if it is newer than the watch. */
  readonly addedTo?: readonly [holder: Holder, place: unknown] | undefined;
}

const LARGE_TABLE = 128;

/** Something that can change, with what it held when it was last looked at. */
export class Holder {
  /** By key, or under `WHOLE`. */
  harmless: Map<unknown, Harmless> | undefined;
  /** What a list that is a memo has in its empty places. */
  blank: unknown;
  /** An iterator that stands after the last entry of `contents`. */
  #tail: Iterator<Entry, unknown> | undefined;

  constructor(
    readonly target: object,
    readonly access: Access,
    readonly origin: Origin,
    public contents: Contents = access.read(target as never),
  ) {}

  /** Whether nothing that happens to it matters. */
  get isIgnored(): boolean {
    const whole = this.harmless?.get(WHOLE);
    const isPool = this.access === numbers && this.origin.parent?.isIgnored === true;
    return whole === 'scratch' || whole === 'cache' || isPool;
  }

  /** The way by which another thread finds its own. */
  get path(): Path {
    const path: (string | number)[] = [];
    for (let { access, origin }: Holder = this; ; { access, origin } = origin.parent) {
      path.push(access.kind, origin.step);
      if (!origin.parent) return path.reverse();
    }
  }

  /** A place in words, as in `stats.errors`. */
  nameOf(key: unknown): string {
    const { access, origin } = this;
    if (access.kind.startsWith('variables')) return String(key);
    const isNamed = access.shape === 'fields' && typeof key === 'string';
    return isNamed && access.kind !== 'value' ? `${origin.name}.${key}` : origin.name;
  }

  /** The place that a change is to, as `harmless` knows it. */
  placeOf({ key, before, after }: Change): unknown {
    const { shape, hasEntries } = this.access;
    return shape !== 'fields' || (hasEntries && (before === ABSENT || after === ABSENT))
      ? WHOLE
      : key;
  }

  /** Whether a change gives an empty place a value. */
  fills({ key, before, after }: Change, blank = this.blank): boolean {
    if (isObject(key) || typeof key === 'symbol' || after === ABSENT) return false;
    if (this.access.shape !== 'list')
      return before === ABSENT || (this.access.shape === 'fields' && (before ?? null) === null);
    return key === 'length' ? (after as number) > (before as number) : Object.is(before, blank);
  }

  trust(place: unknown, how: Harmless): void {
    (this.harmless ??= new Map()).set(place, how);
  }

  /** Whether it is a memo of such a size that `takeAdditions` should serve between full looks. */
  get isLargeMemo(): boolean {
    const isLarge = this.access.iterate !== undefined && this.contents.values.length > LARGE_TABLE;
    return isLarge && this.harmless?.get(WHOLE) === 'memo';
  }

  /** As `take`, for a table that is expected only to grow. It misses what leaves the size as it is. */
  takeAdditions(): Delta | undefined {
    const { keys, values } = this.contents as { keys: unknown[]; values: unknown[] };
    const size = this.access.sizeOf!(this.target as never);
    if (size <= keys.length) return size < keys.length ? this.take() : undefined;
    if (!this.#tail) {
      this.#tail = this.access.iterate!(this.target as never);
      for (let at = 0; at < keys.length; at++) this.#tail.next();
    }
    const changes: Change[] = [];
    while (keys.length < size) {
      const [key, after] = this.#tail.next().value as Entry;
      changes.push({ key, before: ABSENT, after });
      keys.push(key);
      values.push(after);
    }
    return { holder: this, changes, before: undefined };
  }

  /** Looks at it again. Undefined if nothing has changed. */
  take(): Delta | undefined {
    const { access, target, contents: before } = this;
    if (access.stillHolds?.(target as never, before)) return undefined;
    this.#tail = undefined;
    const now = (this.contents = access.read(target as never));
    const { changes, hasLost } = before.keys
      ? compareKeyed(before, now)
      : compareLists(before, now);
    if (changes.length === 0) return undefined;
    return { holder: this, changes, before: hasLost ? before : undefined };
  }

  /** Whether a table has the key now. */
  has(key: unknown): boolean {
    return (
      this.access.has?.(this.target as never, key) ?? Object.hasOwn(this.target, key as string)
    );
  }

  /** The entries that it has now. */
  entries({ keys, values }: Contents = this.access.read(this.target as never)): Entry[] {
    const entries = Array.from(values, (value, at): Entry => [keys ? keys[at] : at, value]);
    return keys ? entries : [...entries, ['length', values.length]];
  }

  /** Makes changes that `take` will not find. */
  write(entries: readonly Entry[]): void {
    if (entries.length === 0) return;
    this.access.write!(this.target as never, entries);
    [this.contents, this.#tail] = [this.access.read(this.target as never), undefined];
  }

  /** Makes it hold these entries and no others, in this order. */
  replace(entries: readonly Entry[]): void {
    const { keys = [] } = this.access.read(this.target as never);
    const stray = keys.findIndex((key, at) => at >= entries.length || key !== entries[at]![0]);
    const removed = stray < 0 ? [] : keys.slice(stray).map((key): Entry => [key, ABSENT]);
    this.write([...removed, ...entries]);
  }
}

/** The same deltas, with only the changes that `keeps` accepts. */
export function filterChanges(
  deltas: readonly Delta[],
  keeps: (delta: Delta, change: Change) => boolean,
): Delta[] {
  return deltas.flatMap((delta) => {
    const changes = delta.changes.filter((change) => keeps(delta, change));
    return changes.length > 0 ? { ...delta, changes } : [];
  });
}

/** Takes a change back. */
export function undo({ holder, changes, before }: Delta): void {
  if (before) holder.replace(holder.entries(before));
  else holder.write(changes.map(({ key, before }) => [key, before]));
}

interface Comparison {
  readonly changes: Change[];
  readonly hasLost: boolean;
}

function compareLists({ values: old }: Contents, { values }: Contents): Comparison {
  const changes: Change[] = [];
  for (let key = 0, end = Math.max(old.length, values.length); key < end; key++) {
    if (!Object.is(old[key], values[key]))
      changes.push({ key, before: old[key], after: values[key] });
  }
  if (old.length !== values.length)
    changes.push({ key: 'length', before: old.length, after: values.length });
  return { changes, hasLost: false };
}

function compareKeyed(old: Contents, now: Contents): Comparison {
  const changes: Change[] = [];
  const [oldKeys, keys] = [old.keys!, now.keys!];
  let hasLost = false;
  let known: Set<unknown> | undefined;
  let at = 0;
  const add = (): number =>
    changes.push({ key: keys[at], before: ABSENT, after: now.values[at++] });
  oldKeys.forEach((key, oldAt) => {
    // An object keeps its whole-number keys first, so a new key may stand among the old.
    while (
      at < keys.length &&
      !Object.is(keys[at], key) &&
      !(known ??= new Set(oldKeys)).has(keys[at])
    )
      add();
    const before = old.values[oldAt];
    const after = at < keys.length && Object.is(keys[at], key) ? now.values[at++] : ABSENT;
    hasLost ||= after === ABSENT;
    if (!Object.is(before, after)) changes.push({ key, before, after });
  });
  while (at < keys.length) add();
  return { changes, hasLost };
}
