import type { AnyFunction } from './types.js';

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

export function sourceOf(fn: object): string {
  return Function.prototype.toString.call(fn);
}

/** True of built-in and bound functions, and of proxies. */
export function isNative(source: string): boolean {
  return source.length < 200 && /\{\s*\[native code\]\s*\}$/.test(source);
}

/** Reads an own property without running a getter. */
export function ownValue(object: object, key: PropertyKey): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  // Under --frozen-intrinsics, a built-in prototype's value is kept on a getter that stands for it.
  const getter: object | undefined = descriptor && Reflect.get(descriptor, 'get');
  return getter && Object.isFrozen(object) ? ownValue(getter, 'value') : descriptor?.value;
}

/** Reads a variable of a scope, or an export. One that is not initialised yet throws. */
export function readVariable(
  variables: object,
  name: string,
): { value: unknown; isInitialised: boolean } {
  try {
    return { value: (variables as Record<string, unknown>)[name], isInitialised: true };
  } catch {
    return { value: undefined, isInitialised: false };
  }
}

/** Whether reading the own properties of `object` would run the program's code. */
export function hasGetter(object: object): boolean {
  // Each index would be made a string, and errors have a getter for their stack.
  if (Array.isArray(object) || ArrayBuffer.isView(object)) return false;
  return Reflect.ownKeys(object).some((key) => {
    const { get } = Object.getOwnPropertyDescriptor(object, key) as { get?: object };
    return get !== undefined && !isNative(sourceOf(get));
  });
}

export function nameOf(fn: object): string {
  const name = ownValue(fn, 'name');
  return typeof name === 'string' ? name : '';
}

export function prototypeOf(object: object): object | null {
  return Object.getPrototypeOf(object) as object | null;
}

/** Whether `object` is an object literal or has no prototype, in any realm. */
export function isRecord(object: object): boolean {
  const prototype = prototypeOf(object);
  return prototype === null || (prototypeOf(prototype) === null && 'hasOwnProperty' in prototype);
}

/** The classes of an instance with this prototype, nearest first. */
export function classesOf(prototype: object | null): AnyFunction[] {
  const classes: AnyFunction[] = [];
  for (; prototype !== null; prototype = prototypeOf(prototype)) {
    const type = ownValue(prototype, 'constructor');
    if (typeof type === 'function') classes.push(type as AnyFunction);
  }
  return classes;
}

/** As in `Map` or `Uint8Array`. Unlike `instanceof`, it works across realms. */
export function tagOf(value: unknown): string {
  // Asking a Proxy for its tag would run the program's trap.
  if (Array.isArray(value)) return 'Array';
  if (typeof value === 'object' && value !== null && prototypeOf(value) === Object.prototype)
    return (ownValue(value, Symbol.toStringTag) as string | undefined) ?? 'Object';
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isWeak(value: unknown): value is WeakMap<object, unknown> | WeakSet<object> {
  return typeof value === 'object' && /^Weak(Map|Set)$/.test(tagOf(value));
}

/** Whether `value` is a generator, or one of the language's iterators. */
export function isIterator(value: unknown): boolean {
  for (let each = value; isObject(each); each = prototypeOf(each)) {
    const next = ownValue(each, 'next');
    if (typeof next === 'function') return each !== value && isNative(sourceOf(next));
  }
  return false;
}

/** Whether `value` is an Error, of any realm. An error crosses even if some part of it cannot. */
export function isError(value: unknown): boolean {
  return value instanceof Error || tagOf(value) === 'Error';
}

/** Whether `value` is a `SharedArrayBuffer` or a view of one, of any realm. */
export function isSharedMemory(value: unknown): boolean {
  return tagOf(ArrayBuffer.isView(value) ? value.buffer : value) === 'SharedArrayBuffer';
}

/** A value that fits any pattern of parameters: it has every member, and a few elements. */
export function anyArgument(): unknown {
  const any: unknown = new Proxy([], {
    get(_target, key) {
      if (key === Symbol.iterator) return () => Array<unknown>(4).fill(any).values();
      if (key === Symbol.toPrimitive) return () => 1;
      return key === 'length'
        ? 0
        : key in [] || key === 'then'
          ? (Reflect.get([], key) as unknown)
          : any;
    },
  });
  return any;
}

/** Whether a variable is the one through which Istanbul counts what has run. */
export const isCoverageCounter = (name: unknown): boolean => /^cov_\w+$/.test(String(name));

/** Whether `await` would wait for `value`. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}
