// How each kind of state is read and written. None of this runs the program's code.
import type { ScopeReader } from '../platform.js';
import { ownValue, readVariable } from '../reflect.js';
import type { AnyFunction } from '../types.js';
import { forms } from '../values/objects/forms.js';
import { privateFieldsOf } from '../values/objects/privates.js';
import { define } from '../values/objects/properties.js';

/** The value of a key that is not there. Writing it deletes the key. */
export const ABSENT = Symbol.for('pariter.absent');

/** What something holds at one moment. A list has no keys. */
export interface Contents {
  readonly keys?: readonly unknown[];
  readonly values: ArrayLike<unknown>;
}

export type Entry = readonly [key: unknown, value: unknown];

/** One of the ways in which a value holds state. */
export interface Access {
  /** Tells it from the value's other ways, on every thread. */
  readonly kind: string;
  /** `fields` are properties or variables, and a `table` is a `Map` or a `Set`. */
  readonly shape: 'fields' | 'table' | 'list';
  /** Whether it has fields that are also a table. */
  readonly hasEntries?: boolean;
  /** Whether it takes the inspector. */
  readonly isSlow?: boolean;
  /** How many keys a reading tries, if that is not the number of entries. */
  readonly probes?: number;
  read(target: never): Contents;
  /** Quicker than reading. It may say false for contents that are the same. */
  stillHolds?(target: never, contents: Contents): boolean;
  write?(target: never, entries: readonly Entry[]): void;
  /** For a table: its size, and an iterator that also gives the entries which are added later. */
  sizeOf?(target: never): number;
  iterate?(target: never): Iterator<Entry, unknown>;
  has?(target: never, key: unknown): boolean;
}

type Fields = Record<PropertyKey, unknown>;

function readFields(target: object, keys: readonly PropertyKey[]): Contents {
  const values = keys.map((key) => {
    const { get, set, value } = Object.getOwnPropertyDescriptor(target, key) as Fields;
    return get ?? set ?? value;
  });
  return { keys, values };
}

function writeFields(target: object, entries: readonly Entry[]): void {
  for (const [key, value] of entries as [PropertyKey, unknown][]) {
    if (value === ABSENT) Reflect.deleteProperty(target, key);
    else if (Object.hasOwn(target, key)) Reflect.defineProperty(target, key, { value });
    else define(target, key, value);
  }
}

export const properties: Access = {
  kind: 'properties',
  shape: 'fields',
  read: (target: object) => readFields(target, Reflect.ownKeys(target)),
  write: writeFields,
};

/** For an object that has no getter. */
export const dataProperties: Access = {
  ...properties,
  stillHolds(target: Fields, { keys, values }) {
    const now = Reflect.ownKeys(target);
    if (now.length !== values.length) return false;
    return now.every((key, at) => key === keys![at] && target[key] === values[at]);
  },
};

/** For a plain object without methods, whose keys may come and go as those of a `Map` do. */
export const recordEntries: Access = { ...dataProperties, hasEntries: true };

const OF_EVERY_FUNCTION = new Set<unknown>(['length', 'name', 'prototype', 'arguments', 'caller']);

/** Those of an object's properties that `accepts` does. */
export const someProperties = (accepts: (key: PropertyKey) => boolean): Access => ({
  ...properties,
  read: (target: object) => readFields(target, Reflect.ownKeys(target).filter(accepts)),
});

export const staticProperties = someProperties((key) => !OF_EVERY_FUNCTION.has(key));

/** What an array has beside its elements. */
export const namedProperties = someProperties(
  (key) => typeof key === 'symbol' || (key !== 'length' && String(Number(key) >>> 0) !== key),
);

export const elements: Access = {
  kind: 'elements',
  shape: 'list',
  read(array: unknown[]) {
    const values = new Array<unknown>(array.length);
    for (let at = 0; at < values.length; at++) values[at] = array[at];
    return { values };
  },
  stillHolds(array: unknown[], { values }) {
    if (array.length !== values.length) return false;
    for (let at = 0; at < array.length; at++) if (array[at] !== values[at]) return false;
    return true;
  },
  write(array: Fields, entries) {
    for (const [key, value] of entries as [PropertyKey, unknown][]) {
      if (value === undefined) delete array[key];
      else array[key] = value;
    }
  },
};

const numbersOf = (memory: ArrayBufferView | ArrayBuffer): Uint8Array =>
  'BYTES_PER_ELEMENT' in memory ? (memory as Uint8Array) : wordsOf(memory, Uint8Array);

function wordsOf<T>(
  memory: ArrayBufferView | ArrayBuffer,
  type: { new (buffer: ArrayBuffer, at: number, length: number): T; BYTES_PER_ELEMENT: number },
): T {
  const { buffer = memory, byteOffset = 0, byteLength } = memory as ArrayBufferView;
  return new type(buffer as ArrayBuffer, byteOffset, byteLength / type.BYTES_PER_ELEMENT);
}

export const numbers: Access = {
  kind: 'elements',
  shape: 'list',
  // A Buffer's own `slice` would give a view.
  read: (memory: ArrayBufferView) => ({
    values: memory.byteLength === 0 ? [] : Uint8Array.prototype.slice.call(numbersOf(memory)),
  }),
  stillHolds(memory: ArrayBufferView, { values }) {
    const { byteOffset = 0, byteLength } = memory;
    if (byteLength !== (values as Uint8Array).byteLength) return false;
    const type = ((byteOffset | byteLength) % 4 === 0 ? Int32Array : Uint8Array) as never;
    const [now, before] = [memory, values as Uint8Array].map((each) =>
      wordsOf<Int32Array>(each, type),
    ) as [Int32Array, Int32Array];
    for (let at = 0; at < now.length; at++) if (now[at] !== before[at]) return false;
    return true;
  },
  write(memory: ArrayBufferView, entries) {
    const view = numbersOf(memory);
    for (const [at, value] of entries) if (at !== 'length') view[at as number] = value as number;
  },
};

export const mapEntries: Access = {
  kind: 'entries',
  shape: 'table',
  read: (map: Map<unknown, unknown>) => ({
    keys: Array.from(Map.prototype.keys.call(map)),
    values: Array.from(Map.prototype.values.call(map)),
  }),
  sizeOf: (map: object) => Reflect.get(Map.prototype, 'size', map),
  iterate: (map: Map<unknown, unknown>) => Map.prototype.entries.call(map),
  has: (map: Map<unknown, unknown>, key) => Map.prototype.has.call(map, key),
  write(map: Map<unknown, unknown>, entries) {
    for (const [key, value] of entries) {
      if (value === ABSENT) Map.prototype.delete.call(map, key);
      else Map.prototype.set.call(map, key, value);
    }
  },
};

export const setMembers: Access = {
  kind: 'entries',
  shape: 'table',
  read(set: Set<unknown>) {
    const keys = Array.from(Set.prototype.values.call(set));
    return { keys, values: [...keys] };
  },
  sizeOf: (set: object) => Reflect.get(Set.prototype, 'size', set),
  iterate: (set: Set<unknown>) => Set.prototype.entries.call(set),
  has: (set: Set<unknown>, key) => Set.prototype.has.call(set, key),
  write(set: Set<unknown>, entries) {
    for (const [key, value] of entries) {
      if (value === ABSENT) Set.prototype.delete.call(set, key);
      else Set.prototype.add.call(set, key);
    }
  },
};

/** The time of a `Date`, or the text of a `URL`. Undefined for a type that cannot change so. */
export function valueAccess(type: string): Access | undefined {
  const form = forms.get(type);
  if (!form?.reset || form.contents) return undefined;
  return {
    kind: 'value',
    shape: 'fields',
    read: (target) => ({ keys: ['value'], values: form.seed(target) }),
    write: (target, [entry]) => form.reset!(target, [entry![1]] as never),
  };
}

/** The private fields of a class that crosses as text. */
export const openPrivates: Access = {
  kind: 'privates',
  shape: 'fields',
  read(target: object) {
    const fields = privateFieldsOf(target);
    return {
      keys: fields.map(({ name }, at) => name || at),
      values: fields.map(({ get }) => get(target)),
    };
  },
  write(target: object, entries) {
    const fields = privateFieldsOf(target);
    for (const [key, value] of entries)
      fields.find(({ name }, at) => (name || at) === key)!.set(target, value);
  },
};

/** Private fields that only the inspector shows. */
export const closedPrivates = (reader: ScopeReader): Access => ({
  kind: 'privates',
  shape: 'fields',
  isSlow: true,
  read(target: object) {
    const fields = reader.privateFieldsOf?.(target) ?? {};
    return { keys: Object.keys(fields), values: Object.values(fields) };
  },
  write: (target: object, entries) =>
    entries.forEach(([name, value]) => reader.assignPrivate!(target, name as string, value)),
});

/** A rebuilt function's variable, under its own name. */
export const cellValue = (name: string): Access => ({
  kind: 'variables',
  shape: 'fields',
  read: (cell: object) => ({ keys: [name], values: [ownValue(cell, 'value')] }),
  write: (cell: Fields, [entry]) => void (cell.value = entry![1]),
});

/** Variables in one scope of a function, which is counted from the outermost. `names` may grow. */
export const scopeVariables = (
  reader: ScopeReader,
  depth: number,
  names: ReadonlySet<string>,
): Access => ({
  kind: `variables ${depth}`,
  shape: 'fields',
  isSlow: true,
  read: (fn: AnyFunction) => variablesIn(reader.read(fn)!.scopes.at(-1 - depth)!.variables, names),
  write: (fn: object, entries) =>
    reader.assign!(fn, depth, new Map(entries as [string, unknown][])),
});

export function variablesIn(variables: object, names: ReadonlySet<string>): Contents {
  const keys = [...names];
  return { keys, values: keys.map((name) => readVariable(variables, name).value) };
}
