import { isObject } from '../reflect.js';
import { areAlike } from '../values/outline.js';
import { ABSENT, type Entry } from './access.js';
import { type Delta, type Holder, type Path, undo, WHOLE } from './holder.js';
import { MissLog } from './requests.js';
import { ScratchValues } from './scratch.js';
import { type HolderSummary, summarise } from './summary.js';
import { DataWalk, type WalkSetting } from './walk.js';
import { namesOf, type StateWatch } from './watch.js';
import { type HarmlessPlace, type PieceChanges, scratchIn, UNSENT } from './writes.js';
import { type Write, writesOf } from './writes.js';

const MOST_SUSPECTS = 32;

/** What one of the caller's pieces has changed, in the callbacks' state and in its items. */
export interface OwnChanges extends PieceChanges {
  readonly ofItems: readonly Delta[];
}

/** What stands in a piece's way. It counts if there are no `places`. */
export interface Merged {
  readonly places: string[];
  /** Whether threads have filled them with different values. */
  readonly isClash: boolean;
  /** If not: their holders, which a worker may yet show to be harmless. */
  readonly holders?: Path[];
}

/** The entries of one memo table. */
interface Memo {
  /** Of the pieces that count, in source order. */
  readonly merged: Map<unknown, unknown>;
  /** Those of them that have been merged since the last `catchUp`. */
  readonly unwritten: Entry[];
  /** What the table had before, and so is no piece's. */
  readonly earlier: ReadonlyMap<unknown, unknown>;
}

/**
 * The calling thread's account of a run's state, while workers have their own. It notes what each of
 * the caller's pieces changes, so that this can be taken back, and gathers every thread's harmless
 * writes in source order.
 */
export class StateRecord {
  /** Whether a worker's writes have counted, which the caller's later pieces may have run without. */
  hasSentWrites = false;
  readonly #misses: MissLog;
  readonly #trusted = new Set<Holder>();
  readonly #memos = new Map<Holder, Memo>();
  #scratch = new ScratchValues();
  /** The keys that the caller's pieces have filled, whether or not those count yet. */
  readonly #filled = new Map<Holder, Set<unknown>>();
  readonly #hidden = new Set<Delta>();
  /** The objects in hidden entries that an earlier piece has made again. */
  #replaced: DataWalk | undefined;
  #open: Delta[] = [];
  #items: readonly Holder[] = [];

  constructor(
    private readonly watch: StateWatch,
    private readonly setting: WalkSetting,
    /** Whether the callbacks' code reads a variable or a property of this name. */
    private readonly isRead: (name: string) => boolean,
  ) {
    this.#misses = new MissLog(watch);
  }

  get isEmpty(): boolean {
    return this.watch.isEmpty;
  }

  get hasFar(): boolean {
    return this.watch.hasFar;
  }

  /** The memos that pieces have added to so far. */
  get filledPlaces(): string[] {
    return [...this.#memos.keys()].map((holder) => holder.nameOf(WHOLE));
  }

  /** What modules hold here, for a worker to compare with its own. */
  summarise(): HolderSummary[] {
    return summarise(this.watch);
  }

  /** Says that the caller's items will run next. What has changed before is the program's doing. */
  enter(): void {
    this.watch.takeNear();
  }

  /** Runs the caller's items, and notes what they look for in memos. */
  runItems<T>(run: () => T): T {
    this.#misses.start();
    try {
      return run();
    } finally {
      this.#misses.stop();
    }
  }

  /** Says that other code will run next. */
  leave(): void {
    this.#note(this.watch.takeNear());
  }

  /** Has the changes to these items noted too, until the next call. */
  watchItems(items: object): void {
    const walk = this.#walkOf(items);
    this.#items = walk.found.concat(this.watch.weakTables.holdersFor(walk.values));
  }

  /** What the caller's items have changed since the last piece. With `isThorough`, far away too. */
  endPiece(isLast: boolean, isThorough: boolean): OwnChanges {
    if (isThorough) this.#note(this.watch.takeFar());
    const [deltas, ofItems] = [this.#open, this.#items.flatMap((holder) => holder.take() ?? [])];
    this.#open = [];
    const scratch = scratchIn(this.#trusted, deltas, isLast);
    return { deltas, scratch, missed: this.#misses.take(), ofItems };
  }

  /** What has changed far away since the last look, as if one piece had done it. */
  takeFar(): OwnChanges {
    const deltas = this.watch.takeFar();
    this.#noteFills(deltas);
    return { deltas, scratch: [], missed: [], ofItems: [] };
  }

  trust(places: readonly HarmlessPlace[]): void {
    for (const { path, key = WHOLE, how, blank } of places) {
      const holder = this.watch.find(path);
      if (!holder) continue;
      holder.trust(key, how);
      if (key === WHOLE) holder.blank = blank;
      if (key === WHOLE && how === 'memo') this.#misses.follow(holder);
      this.#trusted.add(holder);
    }
    if (places.length > 0) this.watch.bringNear([...this.#trusted]);
  }

  /** What one of the caller's pieces has changed that is not known to be harmless. */
  judge({ deltas }: OwnChanges): Merged {
    const unexplained = this.watch.unexplained(deltas);
    const holders = unexplained.slice(0, MOST_SUSPECTS).map(({ holder }) => holder.path);
    return { places: namesOf(unexplained), isClash: false, holders };
  }

  /** Has one of the caller's pieces count, unless it has done harm. `result` is what came of it. */
  mergeOwn(changes: OwnChanges, result?: unknown): Merged {
    const judged = this.judge(changes);
    if (judged.places.length > 0) return judged;
    this.#reveal(changes.deltas.filter((delta) => this.#hidden.delete(delta)));
    const stored = changes.ofItems.flatMap(({ changes }) => changes.map(({ after }) => after));
    const stale = this.#findReplaced([result, ...stored]);
    if (stale) return { places: [stale.origin.name], isClash: true };
    return this.#merge(writesOf(this.watch, changes));
  }

  /** As `mergeOwn`, for a worker's piece. */
  mergeSent(writes: readonly Write[]): Merged {
    this.hasSentWrites ||= writes.some(({ kind }) => kind !== 'missed');
    const found = writes.flatMap((write) => {
      const holder = this.watch.find(write.holder);
      return holder ? { ...write, holder } : [];
    });
    const memos = (all: readonly Write<unknown>[]) => all.filter(({ kind }) => kind === 'memo');
    return memos(found).length < memos(writes).length
      ? { places: ['a table'], isClash: true }
      : this.#merge(found);
  }

  /** Takes back pieces that do not count. They are given in the order in which they ran. */
  undo(pieces: readonly OwnChanges[]): void {
    const { watch } = this;
    const all = pieces.flatMap(({ deltas, ofItems }) => [...deltas, ...ofItems]).reverse();
    const isOfLarge = ({ holder }: Delta): boolean => !!watch.largeModulesOf(holder);
    // Only a part of a large module's state can be taken back, so its caches alone are no reason to.
    const keepsLarge = watch.unexplained(all.filter(isOfLarge)).length === 0;
    for (const delta of all) {
      this.#hidden.delete(delta);
      if (!keepsLarge || !isOfLarge(delta)) undo(delta);
    }
  }

  /** Takes the entries that these pieces have added out of their tables, until they count. */
  hideEntries(pieces: readonly OwnChanges[]): void {
    const deltas = pieces
      .flatMap(({ deltas }) => deltas)
      .filter(({ holder }) => !holder.isIgnored && !this.watch.largeModulesOf(holder))
      .filter((delta) => !delta.before && !this.#hidden.has(delta));
    for (const delta of deltas) this.#hidden.add(delta);
    for (const [holder, added] of additionsIn(deltas))
      holder.write(added.map(([key]) => [key, ABSENT]));
  }

  /** Adds the entries that only workers have made so far. */
  catchUp(): void {
    for (const [holder, { unwritten }] of this.#memos) {
      const filled = this.#filled.get(holder);
      holder.write(
        unwritten.splice(0).filter(([key, value]) => !filled?.has(key) && value !== UNSENT),
      );
    }
  }

  /**
   * Brings the state to what a loop would have left, after the pieces that count. With
   * `isAhead`, the caller has run later ones, and has the scratch space that those left.
   */
  settle(isAhead = false): void {
    this.#reveal(this.#hidden);
    for (const [holder, { merged }] of this.#memos) {
      const present = presentIn(holder);
      const entries = [...merged]
        .map(([key, value]): Entry => [key, present.get(key) ?? value])
        .filter(([, value]) => value !== UNSENT);
      const isOrdered = holder.access.shape !== 'list' && holder.harmless?.has(WHOLE);
      const moved = isOrdered ? entries.map(([key]): Entry => [key, ABSENT]) : [];
      holder.write([...moved, ...entries.filter(([key]) => isOrdered || !present.has(key))]);
    }
    if (!isAhead) this.#scratch.write();
    this.#scratch = new ScratchValues();
    for (const each of [this.#memos, this.#filled, this.#hidden]) each.clear();
  }

  /** Puts the hidden entries of a piece back, less those that have been made again since. */
  #reveal(deltas: Iterable<Delta>): void {
    for (const [holder, added] of additionsIn(deltas)) {
      const present = presentIn(holder);
      holder.write(added.filter(([key]) => !present.has(key)));
      for (const [key, value] of added) {
        if (isObject(value) && (present.get(key) ?? value) !== value)
          (this.#replaced ??= new DataWalk(this.setting)).addData(value, holder.origin);
      }
    }
  }

  /** A loop's results and items would all hold the one object that the table keeps. */
  #findReplaced(values: unknown[]): Holder | undefined {
    const replaced = this.#replaced;
    if (!replaced) return undefined;
    const isMade = (object: object): boolean => this.watch.memoOf(object) !== undefined;
    const objects = [...this.#walkOf(values).values].filter(isMade);
    return objects.flatMap((object) => replaced.holdersOf(object))[0];
  }

  #walkOf(value: object): DataWalk {
    const walk = new DataWalk(this.setting);
    walk.addData(value, { parent: undefined, step: 0, name: 'an item', isOfModule: false });
    return walk;
  }

  #note(deltas: readonly Delta[]): void {
    this.#open.push(...deltas);
    this.#noteFills(deltas);
  }

  #noteFills(deltas: readonly Delta[]): void {
    this.#misses.noteChanges(deltas);
    for (const { holder, changes } of deltas) {
      const filled = this.#filled.get(holder) ?? new Set();
      for (const change of changes) if (holder.fills(change, change.before)) filled.add(change.key);
      this.#filled.set(holder, filled);
    }
  }

  #merge(writes: readonly Write<Holder>[]): Merged {
    const clashing = writes.filter((write) => this.#clashes(write));
    const places = clashing.map(({ holder, entries }) =>
      holder.nameOf(holder.harmless?.has(WHOLE) ? WHOLE : entries[0]![0]),
    );
    // What no item reads is there for the program, which must find the last value that was written.
    for (const write of writes) {
      const unsure = this.#scratch
        .unsureKeys(write, writes)
        .filter((key) => !this.isRead(String(key)));
      places.push(...unsure.map((key) => write.holder.nameOf(key)));
    }
    for (const write of places.length > 0 ? [] : writes) {
      if (write.kind === 'memo') this.#addEntries(write);
      else if (write.kind !== 'missed') this.#scratch.add(write);
    }
    return { places, isClash: true };
  }

  #addEntries({ holder, entries }: Write<Holder>): void {
    const { merged, unwritten, earlier } = this.#memoOf(holder);
    for (const [key, value] of entries) {
      if (merged.has(key) || earlier.has(key)) continue;
      merged.set(key, value);
      unwritten.push([key, value]);
    }
  }

  /** Whether a thread has missed an earlier piece's key, or given it another value, or one that is lost. */
  #clashes({ holder, kind, entries }: Write<Holder>): boolean {
    if (kind !== 'memo' && kind !== 'missed') return false;
    const { merged, earlier } = this.#memoOf(holder);
    return entries.some(([key, value]) => {
      const table = merged.has(key) ? merged : earlier;
      if (kind === 'missed') return table.has(key);
      if (!table.has(key)) return value === UNSENT && !this.#filled.get(holder)?.has(key);
      const first = table.get(key);
      return value !== UNSENT && first !== UNSENT && !areAlike(first, value);
    });
  }

  #memoOf(holder: Holder): Memo {
    let memo = this.#memos.get(holder);
    if (!memo) {
      const earlier = presentIn(holder, holder.contents);
      for (const key of this.#filled.get(holder) ?? []) earlier.delete(key);
      this.#memos.set(holder, (memo = { merged: new Map(), unwritten: [], earlier }));
    }
    return memo;
  }
}

function additionsIn(deltas: Iterable<Delta>): Map<Holder, Entry[]> {
  const added = new Map<Holder, Entry[]>();
  for (const { holder, changes } of deltas) {
    const entries = added.get(holder) ?? [];
    for (const { key, before, after } of changes) if (before === ABSENT) entries.push([key, after]);
    if (entries.length > 0) added.set(holder, entries);
  }
  return added;
}

/** The entries of a holder, less its empty places. */
function presentIn(holder: Holder, contents?: Holder['contents']): Map<unknown, unknown> {
  const isEmpty = ([key, value]: Entry): boolean =>
    holder.access.shape === 'list'
      ? Object.is(value, holder.blank)
      : holder.harmless?.get(key) === 'memo' && (value ?? null) === null;
  return new Map(holder.entries(contents).filter((entry) => !isEmpty(entry)));
}
