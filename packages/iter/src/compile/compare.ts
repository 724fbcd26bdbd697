import { show } from '@pariter/core';

/** -1, 0 or 1, or undefined for values that have no order, such as NaN. */
export type PartialOrdering = -1 | 0 | 1 | undefined;

const isNaNValue = (value: unknown): boolean => value !== value;
const isDate = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';
const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' || typeof value === 'bigint';

/**
 * Orders two items: primitives of one type, dates by time, and arrays element by element. With
 * `total`, NaN comes after every number, and values that still have no order are a TypeError.
 */
export function compareItems(a: unknown, b: unknown, total: boolean): PartialOrdering {
  if (typeof a === 'object' && a !== null && typeof b === 'object' && b !== null) {
    if (Array.isArray(a) && Array.isArray(b)) return compareArrays(a, b, total);
    if (isDate(a) && isDate(b)) return compareItems(a.getTime(), b.getTime(), total);
    throw new TypeError(
      'Objects have no order, so they cannot be compared. Map them to keys first.',
    );
  }
  if (a === b) return 0;
  if (typeof a === typeof b || (isNumeric(a) && isNumeric(b))) {
    const [x, y] = [a as number, b as number];
    if (x < y) return -1;
    if (x > y) return 1;
    if (x <= y) return 0;
    if (total) return isNaNValue(a) ? (isNaNValue(b) ? 0 : 1) : -1;
  }
  if (total) throw new TypeError(`cmp cannot order ${show(a)} and ${show(b)}. Use partialCmp.`);
  return undefined;
}

function compareArrays(a: unknown[], b: unknown[], total: boolean): PartialOrdering {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const order = compareItems(a[index], b[index], total);
    if (order !== 0) return order;
  }
  return compareItems(a.length, b.length, total);
}

/** True, unless the key is missing. Missing keys would all tie, and hide a misspelt property. */
export function checkKey(key: unknown): true {
  if (key !== undefined && key !== null) return true;
  throw new TypeError(
    `${key} has no order, so it cannot be least or greatest. Filter it out first.`,
  );
}

/**
 * Whether a later `key` replaces `best` as the greatest (`sign` 1) or least (-1). The first NaN
 * beats everything, as in `Math.max`.
 */
export function outranks(key: unknown, best: unknown, sign: 1 | -1): boolean {
  checkKey(key);
  if (isNaNValue(best)) return false;
  if (isNaNValue(key)) return true;
  const order = compareItems(key, best, false);
  if (order !== undefined) return order === sign;
  throw new TypeError(`${show(key)} and ${show(best)} have no order. Compare keys of one type.`);
}
