import type { Modules, ScopeReader } from '../platform.js';
import { findGlobal } from '../references/globals.js';
import { findInLibrary } from '../references/library.js';
import { classesOf, isNative, isObject, isSharedMemory, ownValue } from '../reflect.js';
import { isIterator, isRecord, prototypeOf, sourceOf } from '../reflect.js';
import { kindOf } from '../values/kinds.js';
import { privateFieldsOf } from '../values/objects/privates.js';
import * as access from './access.js';
import { Holder, type Origin } from './holder.js';

/** What a thread gives its walks. */
export interface WalkSetting {
  readonly reader: ScopeReader;
  readonly modules: Modules | undefined;
  /** Whether an object inside data is not a part of it, but crosses by itself or not at all. */
  isApart(value: object): boolean;
}

/** An array that is longer than this is likely to be mostly holes. */
const LONGEST_LIST = 2 ** 24;
const LONGEST_WITH_NAMES = 256;

/** Finds the holders of all that some values lead to, short of functions. */
export class DataWalk {
  /** Those that can change, nearest first. */
  found: Holder[] = [];
  /** Whether it has met memory that other threads see. */
  hasSharedMemory = false;
  /** How many values it has met. */
  size = 0;
  /** The language's iterators that it has met. No thread can read where one stands. */
  readonly iterators: Origin[] = [];
  readonly weakTables: [table: object, origin: Origin][] = [];
  readonly #holders = new Map<object, Holder[]>();

  constructor(readonly setting: WalkSetting) {}

  /** Every object and function that it has met. */
  get values(): Iterable<object> {
    return this.#holders.keys();
  }

  holdersOf(value: unknown): readonly Holder[] {
    return this.#holders.get(value as object) ?? [];
  }

  /** Makes `holder` one of those of `value`. */
  register(value: object, holder: Holder): void {
    const holders = this.#holders.get(value);
    if (holders) holders.push(holder);
    else this.#holders.set(value, [holder]);
  }

  /** Adds the holders of one value, unless it has them. Gives those that are new. */
  addOne(value: object, origin: Origin): readonly Holder[] {
    if (this.#holders.has(value)) return [];
    const holders = this.#accessesOf(value, origin).map((each) => new Holder(value, each, origin));
    this.#holders.set(value, holders);
    for (const holder of holders) {
      this.size += 1 + (holder.access === access.numbers ? 0 : holder.contents.values.length);
      const isProperties = holder.access.kind === 'properties' || holder.access === access.elements;
      if (!isProperties || !Object.isFrozen(value)) this.found.push(holder);
    }
    return holders;
  }

  /** Adds a value and all the data inside it. */
  addData(value: object, origin: Origin): void {
    const queue = [...this.addOne(value, origin)];
    for (const holder of queue) {
      forEachPart(holder, (part, from) => {
        if (typeof part !== 'function' && !this.setting.isApart(part))
          queue.push(...this.addOne(part, from));
      });
    }
  }

  /** Whether a value is the runtime's or pariter's, whose state is each thread's own business. */
  isOfRuntime(value: object): boolean {
    const { reader, modules } = this.setting;
    if (reader.isProxy?.(value) || reader.isStandardStream?.(value)) return true;
    const isBuiltIn = (each: object | undefined): boolean =>
      each !== undefined && /^(builtin|context)$/.test(modules?.known(each)?.from ?? '');
    if (findGlobal(value) || findInLibrary(value) || isBuiltIn(value)) return true;
    if (typeof value === 'function')
      return Object.hasOwn(value, 'resolve') && Object.hasOwn(value, 'cache');
    // A CommonJS `module` leads to all others.
    if (Object.hasOwn(value, 'paths') && '_compile' in value) return true;
    const { family, type } = kindOf(prototypeOf(value));
    return family === 'form' && !!type && isBuiltIn(type);
  }

  #accessesOf(value: object, origin: Origin): access.Access[] {
    const { reader } = this.setting;
    if (reader.isProxy?.(value)) return [];
    if (typeof value === 'function') {
      const hasPrivates = /\bstatic\s+#[\w$]+\s*[=;\n]/.test(sourceOf(value));
      return [access.staticProperties, ...(hasPrivates ? [access.closedPrivates(reader)] : [])];
    }
    const { family, base, type } = kindOf(prototypeOf(value));
    if (family === 'binary') {
      this.hasSharedMemory ||= isSharedMemory(value);
      return isSharedMemory(value) ? [] : [access.numbers];
    }
    this.hasSharedMemory ||= base === 'WebAssembly.Memory' && !origin.isOfModule;
    if (/^Weak(Map|Set)$/.test(base)) this.weakTables.push([value, origin]);
    // A generator function's prototype only looks like one.
    const isPrototype = origin.parent?.access.kind === 'prototypes';
    if (family === 'opaque' && !isPrototype && isIterator(value)) this.iterators.push(origin);
    if (ownValue(value, Symbol.toStringTag) === 'Module') return [namespaceAccess];
    if (family === 'clone' || (family === 'opaque' && base !== 'Object')) return [];
    const accesses = base === 'Object' ? [] : builtInAccessesOf(value, base);
    if (base === 'Object' || type || accesses.length === 0 || base === 'RegExp')
      accesses.push(propertiesAccessOf(value));
    else if (Array.isArray(value) && mayHaveNames(value, origin))
      accesses.push({ ...access.namedProperties, probes: 4 * value.length });
    if (type && privateFieldsOf(value).length > 0) accesses.push(access.openPrivates);
    else if (type && declaresPrivates(type)) accesses.push(access.closedPrivates(reader));
    return accesses;
  }
}

/** Its exports can only change with variables, which are watched where they are used. */
const namespaceAccess: access.Access = {
  kind: 'exports',
  shape: 'fields',
  read: (namespace: object) =>
    access.variablesIn(namespace, new Set(Object.getOwnPropertyNames(namespace))),
  stillHolds: () => true,
};

/** Listing an array's keys is slow, so only a short one in a variable is asked for them. */
const mayHaveNames = (array: unknown[], { parent }: Origin): boolean =>
  array.length <= LONGEST_WITH_NAMES && (parent?.access.kind.startsWith('variables') ?? true);

function builtInAccessesOf(value: object, base: string): access.Access[] {
  if (Array.isArray(value)) return value.length > LONGEST_LIST ? [] : [access.elements];
  const found =
    base === 'Map'
      ? access.mapEntries
      : base === 'Set'
        ? access.setMembers
        : access.valueAccess(base);
  try {
    // The prototype of a subclass only looks like one.
    return found && found.read(value as never) ? [found] : [];
  } catch {
    return [];
  }
}

function propertiesAccessOf(value: object): access.Access {
  let isTable = isRecord(value) || kindOf(prototypeOf(value)).type === null;
  for (const key of Reflect.ownKeys(value)) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    if (!('value' in descriptor)) return access.properties;
    isTable &&= descriptor.enumerable === true && typeof descriptor.value !== 'function';
  }
  return isTable ? access.recordEntries : access.dataProperties;
}

const privacy = new WeakMap<object, boolean>();

function declaresPrivates(type: object): boolean {
  if (!privacy.has(type)) {
    const sources = classesOf(ownValue(type, 'prototype') as object).map(sourceOf);
    privacy.set(
      type,
      sources.some((source) => !isNative(source) && /^class\b[^]*\.#[\w$]/.test(source)),
    );
  }
  return privacy.get(type)!;
}

/** Visits the objects and functions that a holder has. */
export function forEachPart(
  holder: Holder,
  visit: (part: object, origin: Origin, key: unknown) => void,
): void {
  const { keys, values } = holder.contents;
  if (holder.access === access.numbers) return;
  for (let at = 0; at < values.length; at++) {
    const [key, value] = [keys?.[at], values[at]];
    if (isObject(value)) visit(value, originOf(holder, key, at), key);
    if (isObject(key) && key !== value) visit(key, originOf(holder, key, -1 - at), undefined);
  }
}

/** `at` is the position of the value, or for a key, that counted down from -1. */
export function originOf(parent: Holder, key: unknown, at: number): Origin {
  const { name, isOfModule, addedTo } = parent.origin;
  const isVariable = parent.access.kind.startsWith('variables');
  const step = typeof key === 'string' ? key : at;
  return { parent, step, name: isVariable ? String(key) : name, isOfModule, addedTo };
}

/** The way back from {@link originOf}. */
export function partAt({ contents: { keys, values } }: Holder, step: string | number): unknown {
  if (typeof step === 'string') return values[keys?.indexOf(step) ?? -1];
  return step < 0 ? keys?.[-1 - step] : values[step];
}
