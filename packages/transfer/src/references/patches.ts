import { isNative, isObject, ownValue, sourceOf } from '../reflect.js';

/** A member of a built-in object that the language did not put there. */
export interface PatchedMember {
  /** From the global object. */
  readonly path: readonly string[];
  readonly descriptor: PropertyDescriptor;
  readonly value: unknown;
}

const BUILT_INS =
  'Array BigInt Boolean Date Function JSON Map Math Number Object Promise Reflect RegExp Set String';

let holders: (readonly [path: string[], holder: object])[] | undefined;
const natives = new WeakSet<object>();

/** The patched members that have one of these keys, or without them, all. */
export function patchedMembers(keys?: readonly string[]): PatchedMember[] {
  holders ??= BUILT_INS.split(' ').flatMap((name) => {
    const builtIn = Reflect.get(globalThis, name) as { prototype?: object };
    return [
      [[name], builtIn] as const,
      ...(builtIn.prototype ? [[[name, 'prototype'], builtIn.prototype] as const] : []),
    ];
  }) as [string[], object][];
  const found: PatchedMember[] = [];
  for (const [path, holder] of holders) {
    for (const key of keys ?? Object.getOwnPropertyNames(holder)) {
      if (!Object.hasOwn(holder, key) || key === 'constructor' || key === 'prototype') continue;
      const descriptor = Object.getOwnPropertyDescriptor(holder, key)!;
      const value: unknown = ownValue(holder, key) ?? descriptor.get;
      if (isObject(value) && natives.has(value)) continue;
      if (descriptor.enumerable || (typeof value === 'function' && !isNative(sourceOf(value)))) {
        found.push({ path: [...path, key], descriptor, value });
      } else if (isObject(value)) natives.add(value);
    }
  }
  return found;
}

const originals = new Map<string, PropertyDescriptor | undefined>();

/** Patches this thread's built-in, or without `descriptor`, makes it what it was. */
export function applyPatch(
  path: readonly string[],
  descriptor: PropertyDescriptor | undefined,
): void {
  const [name, key] = [path.join('.'), path.at(-1)!];
  const holder = path
    .slice(0, -1)
    .reduce((object, step) => Reflect.get(object, step) as object, globalThis as object);
  if (!originals.has(name)) originals.set(name, Object.getOwnPropertyDescriptor(holder, key));
  const wanted = descriptor ?? originals.get(name);
  if (wanted) Object.defineProperty(holder, key, wanted);
  else Reflect.deleteProperty(holder, key);
}
