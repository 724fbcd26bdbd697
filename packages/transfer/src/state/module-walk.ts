import type { Environment, VariableScope } from '../platform.js';
import { isCoverageCounter, isNative, isObject, ownValue, prototypeOf } from '../reflect.js';
import { readVariable, sourceOf } from '../reflect.js';
import type { AnyFunction } from '../types.js';
import { type Access, scopeVariables, variablesIn } from './access.js';
import { Holder, type Origin } from './holder.js';
import { assignedIn, wordsIn } from './text.js';
import { type DataWalk, forEachPart, originOf } from './walk.js';

/** Modules with more functions than this behind the callbacks are _large_. */
const MOST_FUNCTIONS = 32;
/** Beyond so many values, the rest of their data is left out. */
const MOST_VALUES = 30_000;
/** How much more of large modules is followed: functions that the inspector reads, text and values. */
const OF_LARGE = { readings: 24, chars: 200_000, values: 3000 };
/** How many variables make it a bundle's scope, rather than that of a module with imports. */
const LARGE_SCOPE = 64;

/** One scope, of which several functions may use variables. */
interface SeenScope {
  readonly scope: VariableScope;
  readonly depth: number;
  readonly names: Set<string>;
  readonly holder: Holder;
  /** Those that its functions may assign to. */
  readonly assigned: Set<string>;
  /** How many variables it has, once that is needed. */
  size?: number;
}

/** What never changes of a function. Reading it costs more than all the rest of a walk. */
interface FunctionFacts {
  readonly words: ReadonlySet<string>;
  /** What it was bound to. */
  readonly bound: unknown[];
  /** Its variables by scope. The `keeper` is the first function that was found to have that scope. */
  readonly uses: readonly {
    readonly keeper: AnyFunction;
    readonly depth: number;
    readonly names: readonly string[];
    readonly assigned: readonly string[];
  }[];
}

const known = new WeakMap<object, FunctionFacts>();
/** Facts that presume a function's scopes. Null for one that had to be read. */
const presumed = new WeakMap<object, FunctionFacts | null>();

/** What else a value leads to. It never changes. */
const fixed = (kind: string, read: (target: object) => unknown[]): Access => ({
  kind,
  shape: 'list',
  read: (target: object) => ({ values: read(target) }),
});

/**
 * Finds the state that modules keep behind some of their values: in objects, and in the variables that
 * their functions mention. A method is followed once some text has its name. No name leaves out what
 * the budget has room for.
 */
export class ModuleWalk {
  /** Whether one of the functions may use the global object. */
  usesGlobals = false;
  /** Whether the callbacks lead to too many functions for all their state to be found. */
  isLarge = false;
  /** Those of the functions that the callbacks lead to by name. */
  readonly texts: string[] = [];
  readonly #queue: [object, Origin][] = [];
  readonly #seen = new Set<object>();
  /** Functions under keys that no text has had yet. */
  readonly #unnamed = new Map<string, [object, Origin][]>();
  readonly #scopes: SeenScope[] = [];
  readonly #words = new Set<string>();
  /** The texts of the classes that it has read, which cover their methods. */
  readonly #classes: string[] = [];
  #functions = 0;
  #mostValues = 0;
  /** What is left of the budget for large modules. */
  readonly #left = { readings: 0, chars: 0 };
  /** Where it stands in the queue. */
  #next = 0;

  constructor(private readonly walk: DataWalk) {}

  /** `words` are those of the callbacks. Without `followsLarge`, it stops once modules prove large. */
  add(
    roots: readonly (readonly [object, Origin])[],
    words: Iterable<string>,
    followsLarge: boolean,
  ): void {
    this.#mostValues = this.walk.size + MOST_VALUES;
    this.#mention(words);
    for (const [value, origin] of roots) this.#queue.push([value, origin]);
    this.isLarge = !this.#drain();
    if (this.isLarge && !followsLarge) return;
    if (this.isLarge) {
      Object.assign(this.#left, OF_LARGE);
      this.#mostValues = Math.min(this.#mostValues, this.walk.size + OF_LARGE.values);
      this.#drain();
    } else {
      const { length } = this.texts;
      // A computed key may lead to any of the others.
      this.#queue.push(...[...this.#unnamed.values()].flat().slice(0, MOST_FUNCTIONS));
      this.#drain();
      this.texts.length = length;
    }
    for (const { holder, scope, names } of this.#scopes)
      holder.contents = variablesIn(scope.variables, names);
    const assigned = this.#scopes.filter((seen) => seen.assigned.size > 0);
    this.walk.found.unshift(...assigned.map(({ holder }) => holder));
  }

  /** The variables that it has met, whether or not its functions assign to them. */
  get variables(): Holder[] {
    return this.#scopes.map(({ holder }) => holder);
  }

  /** Whether a value was found in a variable that one of its functions may assign to. */
  readonly isAssigned = ({ parent, step }: Pick<Origin, 'parent' | 'step'>): boolean =>
    this.#scopes.some(({ holder, assigned }) => holder === parent && assigned.has(step as string));

  /** False if it has stopped at a function that the first budget has no room for. */
  #drain(): boolean {
    const { walk } = this;
    for (; this.#next < this.#queue.length; this.#next++) {
      const [value, origin] = this.#queue[this.#next]!;
      if (this.#seen.has(value) || walk.isOfRuntime(value)) continue;
      if (typeof value !== 'function' && walk.size > this.#mostValues) continue;
      for (const holder of walk.addOne(value, origin)) this.#enter(holder);
      if (typeof value === 'function' && !this.#addFunction(value as AnyFunction, origin))
        return false;
      this.#seen.add(value);
      this.#addLinks(value, origin, 'prototypes', [
        prototypeOf(value),
        typeof value === 'function' ? ownValue(value, 'prototype') : undefined,
      ]);
    }
    return true;
  }

  #enter(holder: Holder): void {
    forEachPart(holder, (part, origin, key) => {
      const isNamed = typeof key !== 'string' || key === 'constructor' || this.#words.has(key);
      if (typeof part !== 'function' || holder.access.shape !== 'fields' || isNamed)
        this.#queue.push([part, origin]);
      else if (!this.#unnamed.get(key)?.push([part, origin]))
        this.#unnamed.set(key, [[part, origin]]);
    });
  }

  #addLinks(value: object, origin: Origin, kind: string, links: unknown[]): void {
    const isNew = (link: unknown): boolean => isObject(link) && !this.#seen.has(link);
    if (!links.some(isNew)) return;
    const holder = new Holder(
      value,
      fixed(kind, () => links),
      origin,
    );
    this.walk.register(value, holder);
    this.#enter(holder);
  }

  #mention(words: Iterable<string>): void {
    for (const word of words) {
      this.#words.add(word);
      this.#queue.push(...(this.#unnamed.get(word) ?? []));
      this.#unnamed.delete(word);
    }
  }

  #addFunction(fn: AnyFunction, origin: Origin): boolean {
    const source = sourceOf(fn);
    if (this.#classes.some((text) => text !== source && text.includes(source))) return true;
    if (isNative(source) && !String(ownValue(fn, 'name')).startsWith('bound ')) return true;
    if (!this.isLarge && ++this.#functions > MOST_FUNCTIONS) return false;
    const facts = this.isLarge ? this.#factsOfFar(fn, source, origin) : this.#factsOf(fn, source);
    if (!facts) return true;
    const { words, bound, uses } = facts;
    this.#addLinks(fn, origin, 'bound', bound);
    if (source.startsWith('class')) this.#classes.push(source);
    this.texts.push(source);
    this.#mention(words);
    this.usesGlobals ||= words.has('globalThis') || words.has('global');
    for (const { keeper, depth, names, assigned } of uses) {
      const seen = this.#scopeOf(keeper, depth, origin);
      this.walk.register(fn, seen.holder);
      for (const name of assigned) seen.assigned.add(name);
      this.#addVariables(seen, names);
    }
    return true;
  }

  #factsOf(fn: AnyFunction, source: string): FunctionFacts {
    if (!known.has(fn)) known.set(fn, this.#study(fn, source, this.walk.setting.reader.read(fn)));
    return known.get(fn)!;
  }

  /** Undefined if the budget for large modules has no room for the function. */
  #factsOfFar(fn: AnyFunction, source: string, origin: Origin): FunctionFacts | undefined {
    const left = this.#left;
    if (source.length > left.chars) return undefined;
    if (!presumed.has(fn)) presumed.set(fn, this.#presume(fn, source, origin));
    const facts = presumed.get(fn) ?? (left.readings-- > 0 ? this.#factsOf(fn, source) : undefined);
    if (facts) left.chars -= source.length;
    return facts;
  }

  /** A large scope is slow to read. A function that it leads to under its own name most likely has it too. */
  #presume(fn: AnyFunction, source: string, origin: Origin): FunctionFacts | null {
    const { reader } = this.walk.setting;
    let holder = origin.parent;
    while (holder && !holder.access.kind.startsWith('variables')) holder = holder.origin.parent;
    const seen = this.#scopes.find((each) => each.holder === holder);
    const isProperty = origin.parent !== holder && ownValue(fn, 'name') === '';
    if (!seen || (seen.size ??= Object.keys(seen.scope.variables).length) < LARGE_SCOPE)
      return null;
    if (!isProperty && ownValue(fn, 'name') !== origin.step) return null;
    const keeper = seen.holder.target as AnyFunction;
    return this.#study(keeper, source, {
      scopes: reader.read(keeper)!.scopes.slice(-1 - seen.depth),
    });
  }

  /** `fn` has the scopes of `environment`. */
  #study(fn: AnyFunction, source: string, environment: Environment | undefined): FunctionFacts {
    const { scopes = [], bound } = environment ?? {};
    const words = wordsIn(source);
    const [unresolved, written] = [new Set(words), assignedIn(source)];
    const uses = scopes.flatMap((scope, at) => {
      const found = [...unresolved].filter((word) => Object.hasOwn(scope.variables, word));
      for (const name of found) unresolved.delete(name);
      const names = found.filter((name) => !isCoverageCounter(name));
      const twin = this.#scopes.find((seen) => areSame(seen.scope, scope));
      const keeper = (twin?.holder.target as AnyFunction | undefined) ?? fn;
      const assigned = names.filter((name) => written.has(name));
      return names.length > 0 ? { keeper, depth: scopes.length - 1 - at, names, assigned } : [];
    });
    return { words, uses, bound: bound ? [bound.target, bound.receiver, ...bound.args] : [] };
  }

  #scopeOf(keeper: AnyFunction, depth: number, origin: Origin): SeenScope {
    const { reader } = this.walk.setting;
    let seen = this.#scopes.find((each) => each.holder.target === keeper && each.depth === depth);
    if (seen) return seen;
    const scope = reader.read(keeper)!.scopes.at(-1 - depth)!;
    seen = this.#scopes.find((each) => areSame(each.scope, scope));
    if (seen) return seen;
    const names = new Set<string>();
    const access = scopeVariables(reader, depth, names);
    const holder = new Holder(keeper, access, origin, { keys: [], values: [] });
    this.#scopes.push((seen = { scope, depth, names, holder, assigned: new Set() }));
    return seen;
  }

  #addVariables({ scope, names, holder }: SeenScope, added: readonly string[]): void {
    for (const name of added) {
      if (names.size === names.add(name).size) continue;
      const { value } = readVariable(scope.variables, name);
      if (isObject(value)) this.#queue.push([value, originOf(holder, name, 0)]);
    }
  }
}

/** The engine does not say whether two scopes are one. Two calls of a function seldom make one object. */
function areSame(a: VariableScope, b: VariableScope): boolean {
  if (a === b || a.id !== b.id || a.isSingle) return a.id === b.id;
  const valueIn = ({ variables }: VariableScope, name: string): unknown =>
    readVariable(variables, name).value;
  const names = Object.keys(a.variables);
  return (
    names.every((name) => Object.is(valueIn(a, name), valueIn(b, name))) &&
    names.some((name) => typeof valueIn(a, name) === 'function')
  );
}
