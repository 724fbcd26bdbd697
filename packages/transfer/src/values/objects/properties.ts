import { nameSymbol } from '../symbols.js';

const { propertyIsEnumerable } = Object.prototype;

/**
 * Appends a key, its enumerability and its value for each own property, up to about `limit` cells.
 * `forgiving` leaves out what would otherwise get the whole object refused.
 */
export function readProperties(
  object: object,
  cells: unknown[],
  forgiving: { readonly symbols: boolean; readonly failures: boolean },
  limit: number,
): void {
  for (const key of Reflect.ownKeys(object)) {
    if (forgiving.symbols && typeof key === 'symbol' && nameSymbol(key) === undefined) continue;
    try {
      const value: unknown = object[key as keyof object];
      const enumerable = propertyIsEnumerable.call(object, key);
      // A description in place of a hidden method, such as `toString`, would break its callers.
      if (forgiving.failures && !enumerable && typeof value === 'function') continue;
      // Deno gives its DOMExceptions a hook under a registered symbol.
      if (forgiving.symbols && typeof key === 'symbol' && typeof value === 'function') continue;
      if (cells.push(key, enumerable, value) >= limit) return;
    } catch (error) {
      if (!forgiving.failures) throw error;
    }
  }
}

/** Gives `target` the properties that {@link readProperties} put in `cells[start..end]`. */
export function writeProperties(
  target: object,
  cells: readonly unknown[],
  start: number,
  end: number,
): void {
  for (let i = start; i < end; i += 3) {
    const key = cells[i] as PropertyKey;
    // A type's own fixed properties, like an array's `length`, only take the value.
    if (!define(target, key, cells[i + 2], cells[i + 1] as boolean)) {
      Reflect.set(target, key, cells[i + 2]);
    }
  }
}

/** Unlike an assignment, this runs no inherited setter, such as that of `__proto__`. */
export function define(
  target: object,
  key: PropertyKey,
  value: unknown,
  enumerable = true,
): boolean {
  return Reflect.defineProperty(target, key, {
    value,
    enumerable,
    writable: true,
    configurable: true,
  });
}

/** The keys and primitive values, like `name` and `code`, that an error would lose with its class. */
export function inheritedPrimitives(error: object): unknown[] {
  const pairs: unknown[] = [];
  const seen = new Set(Object.getOwnPropertyNames(error));
  let owner = Object.getPrototypeOf(error) as object | null;
  for (; owner !== null; owner = Object.getPrototypeOf(owner) as object | null) {
    for (const key of Object.getOwnPropertyNames(owner)) {
      if (seen.has(key)) continue;
      seen.add(key);
      try {
        const value: unknown = error[key as keyof object];
        if (/^(string|number|boolean|bigint)$/.test(typeof value)) pairs.push(key, value);
      } catch {
        // A getter that fails here has no value to keep.
      }
    }
  }
  return pairs;
}

/** Whether all own properties of `object` are its `count` enumerable string keys. */
export function hasOnlyKeys(object: object, count: number): boolean {
  return (
    Object.getOwnPropertyNames(object).length === count &&
    Object.getOwnPropertySymbols(object).length === 0
  );
}

/** A copy of the items of `array`, or undefined if it has holes or properties besides them. */
export function denseItems(array: readonly unknown[]): unknown[] | undefined {
  // This is the only way to count an array's properties that makes no string of each index.
  const items: unknown[] = Object.values(array);
  if (items.length !== array.length) return undefined;
  if (Object.getOwnPropertySymbols(array).length > 0) return undefined;
  // As many properties as holes would pass the count.
  if (!array.includes(undefined)) return items;
  for (let i = 0; i < array.length; i++) if (!(i in array)) return undefined;
  return items;
}
