// A thread that has changed its copies of some objects says how, and the originals follow.
import { isSharedMemory, prototypeOf } from '../reflect.js';
import { kindOf } from './kinds.js';
import { forms } from './objects/forms.js';
import { applyLock, type Lock, lockOf } from './objects/locks.js';
import { privateFieldsOf } from './objects/privates.js';
import { define, denseItems } from './objects/properties.js';

/** One change to `target`, which crosses as a reference to the original. */
export type ObjectChange =
  | readonly [target: object, kind: 'set', key: PropertyKey, value: unknown]
  | readonly [target: object, kind: 'define', key: PropertyKey, descriptor: PropertyDescriptor]
  // A prototype crosses as that of an empty object.
  | readonly [target: object, kind: 'prototype', heir: object]
  | readonly [target: object, kind: 'delete', key: PropertyKey]
  | readonly [target: object, kind: 'contents', contents: unknown[]]
  | readonly [target: object, kind: 'freeze', lock?: Lock];

interface ObjectState {
  /** What it holds beside its properties: elements, entries, bytes or private fields. */
  readonly contents: unknown[];
  readonly keys: PropertyKey[];
  readonly values: unknown[];
  /** The keys of the properties that an assignment would not have made so, with their attributes. */
  readonly unusual: (PropertyKey | boolean | undefined)[];
  readonly prototype: object | null;
  readonly lock: Lock | undefined;
}

/** Finds how some objects have changed. */
export class ChangeFinder {
  readonly #states = new Map<object, ObjectState>();

  constructor(objects: Iterable<object>) {
    for (const object of objects) this.#states.set(object, stateOf(object));
  }

  /** The changes since the last call. */
  take(): ObjectChange[] {
    const changes: ObjectChange[] = [];
    for (const [object, before] of this.#states) {
      const [count, now] = [changes.length, stateOf(object)];
      if (isUnchanged(before, now)) continue;
      addDifferences(changes, object, before, now);
      if (changes.length > count) this.#states.set(object, now);
    }
    return changes;
  }
}

/** Throws a `TypeError` where the same write to the original would. */
export function applyChange(change: ObjectChange): void {
  const target = change[0] as Record<PropertyKey, unknown>;
  if (change[1] === 'freeze') applyLock(target, change[2] ?? 'freeze');
  else if (change[1] === 'contents') replaceContents(target, change[2]);
  else if (change[1] === 'prototype') Object.setPrototypeOf(target, prototypeOf(change[2]));
  else if (change[1] === 'define') Object.defineProperty(target, change[2], change[3]);
  else if (change[1] === 'delete') delete target[change[2]];
  // The copy got a property of its own, so no inherited setter took part.
  else if (Object.hasOwn(target, change[2]) || !(change[2] in target))
    target[change[2]] = change[3];
  else define(target, change[2], change[3]);
}

/** Calls `visit` with each object that `object` holds. */
export function forEachPart(object: object, visit: (part: object) => void): void {
  for (const part of heldBy(object)) if (typeof part === 'object' && part !== null) visit(part);
}

/** All that a copy of `object` holds. */
export function heldBy(object: object): unknown[] {
  const { family, base, type } = kindOf(prototypeOf(object));
  if (family !== 'form') return [];
  const items = Array.isArray(object) ? denseItems(object) : undefined;
  if (items) return items;
  const values = Reflect.ownKeys(object).map(
    (key): unknown => Object.getOwnPropertyDescriptor(object, key)!.value,
  );
  return base === 'Object' && !type ? values : contentsOf(object, base).concat(values);
}

function stateOf(object: object): ObjectState {
  const prototype = prototypeOf(object);
  const { family, base, type } = kindOf(prototype);
  const isPlain = base === 'Object' && !type;
  const items = Array.isArray(object) ? denseItems(object) : undefined;
  const keys = items || family !== 'form' ? [] : Reflect.ownKeys(object);
  const unusual: ObjectState['unusual'] = [];
  const values = keys.map((key): unknown => {
    const { value, writable, enumerable, configurable } = Object.getOwnPropertyDescriptor(
      object,
      key,
    )!;
    if (!(writable && enumerable && configurable))
      unusual.push(key, writable, enumerable, configurable);
    return value;
  });
  return {
    contents:
      items ??
      (family === 'binary' ? copyOfBytes(object) : isPlain ? [] : contentsOf(object, base)),
    keys,
    values,
    unusual,
    prototype,
    lock: lockOf(object),
  };
}

function contentsOf(object: object, base: string): unknown[] {
  if (base === 'Object') return privateFieldsOf(object).map(({ get }) => get(object));
  if (base === 'Array') return [];
  const form = forms.get(base);
  return form?.contents?.(object as never, Infinity) ?? form?.seed(object as never) ?? [];
}

function replaceContents(target: object, contents: unknown[]): void {
  const { family, base } = kindOf(prototypeOf(target));
  if (family === 'binary') return bytesOf(target).set(contents[0] as Uint8Array);
  if (Array.isArray(target)) {
    target.length = contents.length;
    contents.forEach((item, at) => (target[at] = item));
  } else if (base === 'Object') {
    privateFieldsOf(target).forEach(({ set }, at) => set(target, contents[at]));
  } else {
    forms.get(base)!.reset?.(target as never, contents as never);
    forms.get(base)!.fill?.(target as never, contents);
  }
}

function bytesOf(memory: object): Uint8Array {
  return ArrayBuffer.isView(memory)
    ? new Uint8Array(memory.buffer, memory.byteOffset, memory.byteLength)
    : new Uint8Array(memory as ArrayBuffer);
}

const copyOfBytes = (memory: object): unknown[] =>
  isSharedMemory(memory) ? [] : [bytesOf(memory).slice()];

const isUnchanged = (before: ObjectState, now: ObjectState): boolean =>
  before.lock === now.lock &&
  before.prototype === now.prototype &&
  areSame(before.unusual, now.unusual) &&
  areSame(before.keys, now.keys) &&
  areSame(before.values, now.values) &&
  areSame(before.contents, now.contents);

function addDifferences(
  changes: ObjectChange[],
  target: object,
  before: ObjectState,
  now: ObjectState,
): void {
  // A key that is out of its old order was deleted and set again.
  let kept = 0;
  const written: number[] = [];
  before.keys.forEach((key, at) => {
    const isInPlace = now.keys[kept] === key;
    if (isInPlace && !Object.is(before.values[at], now.values[kept])) written.push(kept);
    if (isInPlace) kept++;
    else if (key !== 'length' || !Array.isArray(target)) changes.push([target, 'delete', key]);
  });
  const isBinary = kindOf(prototypeOf(target)).family === 'binary';
  const [old, current] = [before, now].map(({ contents }) =>
    isBinary ? ((contents[0] ?? []) as ArrayLike<unknown>) : contents,
  );
  if (!areSame(old!, current!)) changes.push([target, 'contents', now.contents]);
  while (kept < now.keys.length) written.push(kept++);
  const redefined = redefinedKeys(before, now);
  for (const at of written) {
    const key = now.keys[at]!;
    if (!redefined.has(key)) changes.push([target, 'set', key, now.values[at]]);
  }
  for (const key of redefined)
    changes.push([target, 'define', key, Object.getOwnPropertyDescriptor(target, key)!]);
  if (now.prototype !== before.prototype)
    changes.push([target, 'prototype', Object.create(now.prototype) as object]);
  if (now.lock !== before.lock) changes.push([target, 'freeze', now.lock!]);
}

/** The keys that have other attributes than before, or are new and have unusual ones. */
function redefinedKeys(before: ObjectState, now: ObjectState): Set<PropertyKey> {
  if (areSame(before.unusual, now.unusual)) return new Set();
  const [old, current] = [before, now].map(({ unusual }) => {
    const attributes = new Map<unknown, string>();
    for (let at = 0; at < unusual.length; at += 4)
      attributes.set(unusual[at], unusual.slice(at + 1, at + 4).join());
    return attributes;
  });
  return new Set(now.keys.filter((key) => old!.get(key) !== current!.get(key)));
}

function areSame(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (!Object.is(a[at], b[at])) return false;
  return true;
}
