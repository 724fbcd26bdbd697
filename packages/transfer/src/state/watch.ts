import type { Environment, ScopeReader } from '../platform.js';
import { isObject } from '../reflect.js';
import { ABSENT, type Access, cellValue, numbers, scopeVariables } from './access.js';
import { someProperties } from './access.js';
import { ModuleConstants } from './constants.js';
import {
  type Change,
  type Delta,
  filterChanges,
  type Harmless,
  Holder,
  type Origin,
  type Path,
} from './holder.js';
import { WHOLE } from './holder.js';
import { LargeModules } from './large-modules.js';
import { ModuleWalk } from './module-walk.js';
import { assignedIn } from './text.js';
import { DataWalk, originOf, partAt, type WalkSetting } from './walk.js';
import { WeakTables } from './weak-tables.js';

/**
 * Where a thread's watch starts. Every thread of a run has the same list, each with its own values.
 *
 * - `object`: the value's own properties.
 * - `data`: those, and all the data inside.
 * - `module`: all that a module keeps behind the value.
 * - `cell`: the variable `name` of a rebuilt function.
 * - `globals`: the properties that the global object gains. It has no value.
 * - `variable`: the variable `name` of the function that is the value, or of the global object.
 */
export interface StateRoot<Value = unknown> {
  readonly kind: 'object' | 'data' | 'module' | 'cell' | 'variable' | 'globals';
  readonly name: string;
  readonly value: Value;
}

export interface WatchSetting extends WalkSetting {
  /** How long it may take to compare what is near. */
  readonly nearMs: number;
  /** Whether to stop once modules prove large. */
  readonly skipsLarge?: boolean;
  /** Whether they have on the calling thread, where they may have made more functions than here. */
  readonly isLarge?: boolean | undefined;
}

/** About how many nanoseconds it takes to compare each thing. */
const COST = { scope: 40_000, object: 80, field: 20, entry: 20, element: 2, number: 1 };

/**
 * All the state that a run's callbacks can reach on one thread. A small part is _near_, and is compared
 * often. The rest is _far_.
 */
export class StateWatch {
  /** Present if modules have more state than it can find. It then watches the nearest. */
  readonly largeModules: LargeModules | undefined;
  /** What each thread has without a copy: weak collections, and all that it has found in modules. */
  readonly ofModules: readonly Holder[];
  /** Absent if it has no module. */
  readonly constants: ModuleConstants | undefined;
  /** The name of an iterator in the state, if there is one. */
  readonly iterator: string | undefined;
  readonly weakTables: WeakTables;
  readonly #walk: DataWalk;
  readonly #modules: ModuleWalk;
  readonly #roots: readonly Holder[][];
  #near: Holder[] = [];
  #far: Holder[] = [];
  /** During a look, one reading of a function's scopes serves all of its variables. */
  #readings: Map<object, Environment | undefined> | undefined = new Map();
  /** The holders inside the values that the last look found to be new. */
  recent: readonly Holder[] = [];

  /** @param words - Those in the callbacks' texts. */
  constructor(roots: readonly StateRoot[], words: Iterable<string>, given: WatchSetting) {
    const read: ScopeReader['read'] = (fn) => {
      const environment = this.#readings?.get(fn) ?? given.reader.read(fn);
      this.#readings?.set(fn, environment);
      return environment;
    };
    const setting = { ...given, reader: { ...given.reader, read } };
    const walk = (this.#walk = new DataWalk(setting));
    const origins = roots.map(({ kind, name }, step) => ({
      parent: undefined,
      step,
      name,
      isOfModule: kind === 'module',
    }));
    const variables = roots.map((root, at) => {
      const access = variableAccess(root, setting);
      return access && new Holder(root.value as object, access, origins[at]!);
    });
    walk.found.push(...variables.filter((holder) => holder !== undefined));
    const ofKind = (kind: StateRoot['kind']) =>
      roots.flatMap(({ value, ...root }, at) =>
        root.kind === kind && isObject(value) ? [[value, origins[at]!] as const] : [],
      );
    for (const root of ofKind('data')) walk.addData(...root);
    for (const root of ofKind('object')) walk.addOne(...root);
    const modules = (this.#modules = new ModuleWalk(walk));
    modules.add(ofKind('module'), words, !given.skipsLarge);
    const isLarge = modules.isLarge || !!given.isLarge;
    this.largeModules = isLarge ? new LargeModules(modules.texts) : undefined;
    const found = walk.found.splice(0);
    const ofModules = new Set([
      ...modules.variables,
      ...found.filter(({ origin }) => origin.isOfModule),
    ]);
    // A large module's tables are taken for caches, which each thread fills for itself.
    const mayDiffer = (origin: Origin): boolean =>
      modules.isAssigned(origin) || (isLarge && origin.parent?.access.shape === 'table');
    this.constants = ofModules.size > 0 ? new ModuleConstants(walk, mayDiffer) : undefined;
    this.iterator = walk.iterators[0]?.name;
    this.weakTables = new WeakTables(
      walk.weakTables.filter(([, { isOfModule }]) => !isLarge || !isOfModule),
    );
    const weak = this.weakTables.holdersFor(walk.values);
    for (const holder of weak) walk.register(holder.target, holder);
    this.ofModules = [...weak, ...ofModules];
    const usesGlobals =
      roots.some(({ kind }) => kind === 'globals') || (!isLarge && modules.usesGlobals);
    const ofGlobals = usesGlobals ? [newGlobals(roots.length)] : [];
    this.#roots = roots
      .map(({ value }, at) => (variables[at] ? [variables[at]] : [...walk.holdersOf(value)]))
      .concat([ofGlobals]);
    this.#divide([...ofGlobals, ...weak, ...found], given.nearMs);
    this.#readings = undefined;
  }

  get isEmpty(): boolean {
    return this.#near.length + this.#far.length + this.ofModules.length === 0;
  }

  /** Those of the modules' functions that the callbacks lead to. */
  get texts(): readonly string[] {
    return this.#modules.texts;
  }

  get hasFar(): boolean {
    return this.#far.length > 0 || this.#near.some(({ isLargeMemo }) => isLargeMemo);
  }

  get hasSharedMemory(): boolean {
    return this.#walk.hasSharedMemory;
  }

  /** What has changed nearby since the last look, and in `others`. */
  takeNear(others: readonly Holder[] = []): Delta[] {
    return this.#take(others.length > 0 ? [...this.#near, ...others] : this.#near, false);
  }

  /** What has changed far away since the last look. That is near from now on. */
  takeFar(): Delta[] {
    const memos = this.#near.filter(({ isLargeMemo }) => isLargeMemo);
    const deltas = this.#take(this.#far.concat(memos), true);
    this.bringNear(this.triable(deltas).map(({ holder }) => holder));
    return deltas;
  }

  bringNear(holders: readonly Holder[]): void {
    // A large module's scope may have thousands of variables.
    const isCostly = (holder: Holder) => holder.access.isSlow && this.largeModulesOf(holder);
    const moved = new Set(holders.filter((each) => !this.#near.includes(each) && !isCostly(each)));
    if (moved.size === 0) return;
    this.#far = this.#far.filter((holder) => !moved.has(holder));
    this.#near = [...this.#near, ...moved];
  }

  /** This thread's holder at the end of another thread's path. */
  find(path: Path): Holder | undefined {
    let holders: readonly Holder[] = this.#roots[path[0] as number] ?? [];
    for (let at = 1; ; at += 2) {
      const holder = holders.find(({ access }) => access.kind === path[at]);
      if (!holder || at + 1 === path.length) return holder;
      holders = this.#walk.holdersOf(partAt(holder, path[at + 1]!));
    }
  }

  /** The name of the memo that an item has put an object in, if any has. */
  memoOf(object: object): string | undefined {
    const [holder, place] = this.#walk.holdersOf(object)[0]?.origin.addedTo ?? [];
    return holder?.harmless?.get(place) === 'memo' ? holder.nameOf(place) : undefined;
  }

  /**
   * Whether set-up may have assigned to a variable of this holder. In a large module, what the callbacks'
   * own functions assign to is taken for their work.
   */
  mayBeSetUp(holder: Holder, name: string): boolean {
    if (this.largeModulesOf(holder) && this.#modules.isAssigned({ parent: holder, step: name }))
      return false;
    const text = this.#walk.setting.reader.scriptOf?.(holder.target);
    return text === undefined || assignedIn(text).has(name);
  }

  /** Present if the holder is part of large modules. */
  largeModulesOf({ origin }: Holder): LargeModules | undefined {
    return origin.isOfModule ? this.largeModules : undefined;
  }

  /** What a change has been shown to be, if anything. */
  judge(holder: Holder, change: Change): Harmless | undefined {
    if (holder.isIgnored) return holder.harmless?.get(WHOLE) ?? 'cache';
    const how = holder.harmless?.get(holder.placeOf(change));
    if (this.largeModulesOf(holder)?.isLikeScratch(holder, change)) return 'cache';
    if (how === 'scratch' || how === 'cache' || (how === 'memo' && holder.fills(change)))
      return how;
    // Scratch space is replaced when an item needs more of it.
    const [old] = this.#walk.holdersOf(change.before);
    if (!old?.isIgnored || old.access.shape !== 'list' || change.after === ABSENT) return undefined;
    if (holder.access.shape === 'fields') holder.trust(change.key, 'scratch');
    return holder.harmless?.get(change.key);
  }

  /** The changes that have not been shown to be harmless. */
  unexplained(deltas: readonly Delta[]): Delta[] {
    return filterChanges(this.triable(deltas), ({ holder }, change) => !this.judge(holder, change));
  }

  /** Those, and the changes that pass only on the look of a large module's text. */
  untried(deltas: readonly Delta[]): Delta[] {
    return filterChanges(this.triable(deltas), ({ holder }, change) =>
      this.largeModulesOf(holder)
        ? !holder.harmless?.has(holder.placeOf(change))
        : !this.judge(holder, change),
    );
  }

  /** The changes that a trial can judge. */
  triable(deltas: readonly Delta[]): Delta[] {
    return filterChanges(
      deltas,
      (delta, change) => !this.largeModulesOf(delta.holder)?.isLikeCache(delta, change),
    );
  }

  /** The first holders that can be compared within `nearMs` are near, but none of large modules. */
  #divide(holders: readonly Holder[], nearMs: number): void {
    let room = nearMs * 1e6;
    for (const holder of holders) {
      const isRead =
        holder.access.isSlow && this.#near.some(({ target }) => target === holder.target);
      const cost = this.largeModulesOf(holder) ? Infinity : isRead ? 0 : costOf(holder);
      (cost <= room ? this.#near : this.#far).push(holder);
      if (cost <= room) room -= cost;
    }
  }

  #take(holders: readonly Holder[], isThorough: boolean): Delta[] {
    const deltas: Delta[] = [];
    this.#readings = new Map();
    for (const holder of holders) {
      if (holder.isIgnored) continue;
      const delta = holder.isLargeMemo && !isThorough ? holder.takeAdditions() : holder.take();
      if (delta) deltas.push(delta);
    }
    this.#readings = undefined;
    if (deltas.length > 0) this.#addNewValues(deltas);
    return deltas;
  }

  /** What has been put into an empty place may be changed in turn. */
  #addNewValues(deltas: readonly Delta[]): void {
    const walk = this.#walk;
    for (const { holder, changes } of deltas) {
      for (const change of changes) {
        const { key, after } = change;
        if (typeof after !== 'object' || after === null || !holder.fills(change)) continue;
        if (holder.harmless?.get(key) === 'scratch' || walk.setting.isApart(after)) continue;
        const at = holder.access.shape === 'list' ? (key as number) : Infinity;
        const addedTo = [holder, holder.placeOf(change)] as const;
        if (!walk.isOfRuntime(after))
          walk.addData(after, { ...originOf(holder, key, at), addedTo });
      }
    }
    this.recent = walk.found.splice(0);
    for (const holder of this.recent) this.#far.push(holder);
  }
}

function variableAccess(
  { kind, name, value }: StateRoot,
  { reader }: WalkSetting,
): Access | undefined {
  // One thread's cell is another's variable.
  const asRoot = (access: Access): Access => ({ ...access, kind: 'variables of a root' });
  if (!isObject(value)) return undefined;
  if (kind === 'cell') return asRoot(cellValue(name));
  if (kind !== 'variable') return undefined;
  if (typeof value !== 'function') return asRoot(someProperties((key) => key === name));
  const scopes = reader.read(value as () => unknown)?.scopes ?? [];
  const at = scopes.findIndex(({ variables }) => Object.hasOwn(variables, name));
  return at < 0
    ? undefined
    : asRoot(scopeVariables(reader, scopes.length - 1 - at, new Set([name])));
}

/** `step` is the number of its root. */
function newGlobals(step: number): Holder {
  const earlier = new Set<PropertyKey>(Reflect.ownKeys(globalThis));
  const origin = { parent: undefined, step, name: 'globalThis', isOfModule: false };
  return new Holder(
    globalThis,
    someProperties((key) => !earlier.has(key)),
    origin,
  );
}

function costOf({ access, contents: { values } }: Holder): number {
  if (access.isSlow) return COST.scope;
  const each = { fields: COST.field, table: COST.entry, list: COST.element }[access.shape];
  return COST.object + (access.probes ?? values.length) * (access === numbers ? COST.number : each);
}

/** The places that have changed, in words. */
export const namesOf = (deltas: readonly Delta[]): string[] => [
  ...new Set(
    deltas.flatMap(({ holder, changes }) =>
      changes.slice(0, 4).map((change) => holder.nameOf(holder.placeOf(change))),
    ),
  ),
];
