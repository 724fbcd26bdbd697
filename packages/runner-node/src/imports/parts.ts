// How a survey sees one value. None of this runs the program's code.
import {
  type AnyFunction,
  bindingOf,
  constructorCallOf,
  findGlobal,
  isObject,
  sourceOf,
  standIns,
} from '@pariter/transfer';
import { findBuiltin } from '../scopes/builtins.js';
import { peek } from '../scopes/exports.js';
import { privateFieldsOf, scopeReader } from '../scopes/reader.js';
import { tryRead } from '../scopes/try-read.js';
import { unguarded } from '../set-up/replay/guarded-context.js';

const { AsyncLocalStorage } = process.getBuiltinModule('node:async_hooks');
const { Stream } = process.getBuiltinModule('node:stream');
const { isMainThread } = process.getBuiltinModule('node:worker_threads');
const { types } = process.getBuiltinModule('node:util');
const { crc32 } = process.getBuiltinModule('node:zlib') as unknown as {
  crc32: (data: string | Uint8Array, start?: number) => number;
};

/** The first character of a key says what kind of part it names. */
export const Key = {
  /** A property or a variable. */
  VALUE: '.',
  GETTER: '<',
  SETTER: '>',
  /** A property, by the description of its symbol. */
  SYMBOL: '@',
  PRIVATE: '#',
  PROTOTYPE: '^',
  /** What can be read and not set, such as an export. It changes with some variable. */
  VIEW: '=',
} as const;

/** One scope of a function, with its variables as they were when it was read. */
export class Scope {
  constructor(
    readonly fn: object,
    /** Counted from the outermost. */
    readonly depth: number,
    readonly variables: object,
    /** That of its `VariableScope`. */
    readonly id: string,
    readonly script: string,
  ) {}

  /** A function's scopes, from the outermost. */
  static allOf(fn: object, environment = scopeReader.read(fn as AnyFunction)): Scope[] {
    const { scopes = [], position } = environment ?? {};
    return scopes
      .toReversed()
      .map(({ variables, id }, depth) => new Scope(fn, depth, variables, id, position!.script));
  }

  static read(fn: object, depth: number): Scope | undefined {
    return Scope.allOf(fn)[depth];
  }
}

/** The mark of what no other thread has its own equal of. */
export const UNMATCHED = '';

export const isNode = (value: unknown): value is object | symbol =>
  isObject(value) || typeof value === 'symbol';

/** What a value looks like, as far as its parts do not show it. */
export function markOf(value: object | symbol): string {
  if (typeof value === 'symbol') return `symbol ${value.description}`;
  const inRuntime = placeInRuntime(value);
  if (inRuntime !== undefined) return `${RUNTIME} ${inRuntime}`;
  value = unguarded(value);
  if (types.isProxy(value)) return 'proxy';
  if (typeof value === 'function')
    return standIns.has(value) ? UNMATCHED : `function ${crc32(sourceOf(value))}`;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return 'object';
  if (Array.isArray(value)) return 'array';
  if (isMemory(value)) {
    const view = ArrayBuffer.isView(value) ? value : new Uint8Array(value as ArrayBuffer);
    if (types.isSharedArrayBuffer(view.buffer)) return UNMATCHED;
    const bytes =
      view.byteLength === 0 ? '' : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    return `${MEMORY} ${view.byteLength} ${crc32(bytes)}`;
  }
  if (types.isRegExp(value)) return `regexp ${RegExp.prototype.toString.call(value)}`;
  if (types.isDate(value)) return `date ${Date.prototype.getTime.call(value)}`;
  if (prototype === URL.prototype) return `url ${tryRead(value, 'href') as string}`;
  const tag = unguarded(peek(prototype, 'constructor'));
  if (typeof tag !== 'function') return 'instance';
  const name = String(peek(tag, 'name'));
  return `instance ${name} ${findGlobal(tag) || Reflect.get(Intl, name) === tag ? settingsOf(value) : ''}`;
}

/** What an object of the runtime was made with, such as a collator's locale. */
function settingsOf(value: object): string {
  try {
    return JSON.stringify(constructorCallOf(value)) ?? '';
  } catch {
    // It only inherits from such an object.
    return '';
  }
}

export const MEMORY = 'memory';
export const RUNTIME = 'runtime';

/** The name of something that Node gives to every thread, though not always alike. */
function placeInRuntime(value: object): string | undefined {
  if (value === process.env) return 'env';
  const found = findBuiltin(value);
  if (found) return `${found.module} ${found.path.join('.')}`;
  if (value === globalThis) return 'global';
  if (types.isProxy(value) || !(value instanceof Stream)) return undefined;
  // Asking `process` for a stream opens it, and only the main thread's have descriptors.
  const streams = isMainThread ? [] : [process.stdin, process.stdout, process.stderr];
  const fd = isMainThread ? peek(value, 'fd') : streams.indexOf(value as never);
  return fd === 0 || fd === 1 || fd === 2 ? `stream ${fd}` : undefined;
}

export const isMemory = (value: unknown): boolean =>
  ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);

const OF_EVERY_FUNCTION = new Set<PropertyKey>(['length', 'name', 'arguments', 'caller']);
/** A longer array is taken to have nothing but its elements, since listing its keys is slow. */
const LONGEST_WITH_KEYS = 64;

/** What an object or a scope holds by name. */
export function partsOf(value: object, hasPrivates = true): Map<string, unknown> {
  const parts = new Map<string, unknown>();
  if (types.isProxy(value)) {
    scopeReader.partsOfProxy!(value)?.forEach((part, at) => parts.set(Key.VIEW + at, part));
    return parts;
  }
  if (value instanceof AsyncLocalStorage) {
    // No worker has the store, so asking for it there must not go unnoticed.
    return value.getStore() === undefined
      ? parts
      : parts.set(`${Key.VALUE}getStore`, peek(value, 'getStore'));
  }
  const isScope = value instanceof Scope;
  if (isScope || types.isModuleNamespaceObject(value)) {
    const [holder, kind] = isScope ? [value.variables, Key.VALUE] : [value, Key.VIEW];
    for (const name of Object.getOwnPropertyNames(holder))
      parts.set(kind + name, tryRead(holder, name));
    return parts;
  }
  const isFunction = typeof value === 'function';
  const length = Array.isArray(value) ? value.length : undefined;
  const keys = (length ?? 0) > LONGEST_WITH_KEYS || isMemory(value) ? [] : Reflect.ownKeys(value);
  for (const key of keys) {
    if (isFunction ? OF_EVERY_FUNCTION.has(key) : length !== undefined && isOfArray(key)) continue;
    addProperty(parts, value, key);
  }
  if (types.isRegExp(value)) parts.delete(`${Key.VALUE}lastIndex`);
  if (types.isNativeError(value)) for (const kind of '.<>') parts.delete(`${kind}stack`);
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (
    prototype !== Object.prototype &&
    prototype !== Array.prototype &&
    prototype !== Function.prototype
  )
    parts.set(Key.PROTOTYPE, prototype);
  if (hasPrivates && mayHavePrivates(isFunction ? peek(value, 'prototype') : prototype))
    for (const [name, field] of Object.entries(privateFieldsOf(value))) parts.set(name, field);
  return parts;
}

const isOfArray = (key: PropertyKey): boolean =>
  key === 'length' ||
  (typeof key === 'string' && key.charCodeAt(0) <= 57 && key.charCodeAt(0) >= 48);

function addProperty(parts: Map<string, unknown>, object: object, key: string | symbol): void {
  const { value, get, set } = Object.getOwnPropertyDescriptor(object, key) as Record<
    string,
    object | undefined
  >;
  if (typeof key === 'symbol') return void parts.set(Key.SYMBOL + key.description, get ?? value);
  if (!get && !set) return void parts.set(Key.VALUE + key, value);
  if (get && bindingOf(get)) return void parts.set(Key.VIEW + key, peek(object, key));
  if (get) parts.set(Key.GETTER + key, get);
  if (set) parts.set(Key.SETTER + key, set);
}

const privacy = new WeakMap<object, boolean>();

/** Whether some class on a prototype's chain may declare a `#private` field. */
function mayHavePrivates(prototype: unknown): boolean {
  if (!isObject(prototype) || prototype === Object.prototype || types.isProxy(prototype))
    return false;
  if (!privacy.has(prototype)) {
    const type = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value as unknown;
    const source = typeof type === 'function' ? sourceOf(type) : '';
    const declares = source.startsWith('class') && /\.#[\w$]/.test(source);
    privacy.set(prototype, declares || mayHavePrivates(Object.getPrototypeOf(prototype)));
  }
  return privacy.get(prototype)!;
}

export const isWeak = (value: unknown): value is WeakMap<object, unknown> | WeakSet<object> =>
  types.isWeakMap(value) || types.isWeakSet(value);

/**
 * A collection's elements, or its keys and values in turn. A weak one is asked about `candidates`.
 * Undefined for any other object.
 */
export function contentsOf(
  value: object,
  candidates: () => Iterable<object>,
): unknown[] | undefined {
  if (types.isProxy(value)) return undefined;
  if (Array.isArray(value)) return value as unknown[];
  if (types.isSet(value)) return [...Set.prototype.values.call(value)] as unknown[];
  const contents: unknown[] = [];
  if (types.isMap(value)) {
    Map.prototype.forEach.call(value, (entry, key) => contents.push(key, entry));
  } else if (isWeak(value)) {
    for (const key of candidates())
      if (value.has(key)) contents.push(key, 'get' in value ? value.get(key) : true);
  } else return undefined;
  return contents;
}

/** A number that stands for all the plain data below `root`, but for what is in `seen`. */
export function digestOf(root: object, seen: Set<object>): number {
  const words: unknown[] = [];
  const queue = [root];
  for (const object of queue) {
    const parts = partsOf(object);
    for (const part of [
      ...parts.keys(),
      ...parts.values(),
      ...(contentsOf(object, () => []) ?? []),
    ]) {
      if (!isNode(part)) words.push(part);
      else if (typeof part !== 'object' || !isPlain(part)) words.push(markOf(part));
      else if (seen.size < seen.add(part).size) queue.push(part);
    }
  }
  return crc32(words.join());
}

const isPlain = (object: object): boolean =>
  /^(object|array|instance (Map|Set) )$/.test(markOf(object));
