import { show } from '@pariter/core';

/**
 * What `sort` and `sortByKey` can order without a comparator. Arrays are ordered item by item.
 *
 * @example
 * await parSlice(people).sortByKey((person) => [person.surname, -person.age]);
 */
export type SortKey = number | bigint | string | boolean | Date | undefined | readonly SortKey[];

/** A comparator, as `Array.prototype.sort` takes it. */
export type Compare = (a: unknown, b: unknown) => number;

/** Ascending, with NaN last. */
export function compareNumbers(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(a !== a) - Number(b !== b);
}

const isNumeric = (value: unknown) => typeof value === 'number' || typeof value === 'bigint';
const isDate = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';

/** Compares two {@link SortKey}s of one kind, and throws for anything else. */
export function naturalOrder(a: unknown, b: unknown): number {
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : a === b ? 0 : 1;
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = naturalOrder(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  if (isDate(a) && isDate(b)) return compareNumbers(a.getTime(), b.getTime());
  throw new TypeError(
    `Cannot sort ${show(a)} and ${show(b)}, which have no natural order. Use sortByKey with keys ` +
      'that are all numbers, strings, booleans, dates or arrays of those, or use sortBy.',
  );
}
