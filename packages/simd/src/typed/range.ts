import type { ArrayName } from '../types.js';

/** What is known of a number. Only one with infinite bounds may be NaN. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly isWhole: boolean;
  readonly mayBeMinusZero: boolean;
}

export const ANY: Range = { min: -Infinity, max: Infinity, isWhole: false, mayBeMinusZero: true };

/** The range between the least and the greatest of `bounds`. */
export function spanning(
  bounds: readonly number[],
  isWhole: boolean,
  mayBeMinusZero = false,
): Range {
  if (!bounds.every(Number.isFinite)) return ANY;
  const [min, max] = [Math.min(...bounds), Math.max(...bounds)];
  return { min, max, isWhole, mayBeMinusZero: mayBeMinusZero && min <= 0 && max >= 0 };
}

export const INT32 = spanning([-(2 ** 31), 2 ** 31 - 1], true);
export const UINT32 = spanning([0, 2 ** 32 - 1], true);
/** Sums and products that stay within this are not rounded. */
export const EXACT = spanning([-(2 ** 53 - 1), 2 ** 53 - 1], true, true);

export const exactly = (value: number): Range =>
  spanning([value], Number.isInteger(value), Object.is(value, -0));

export const union = (a: Range, b: Range): Range =>
  spanning(
    [a.min, a.max, b.min, b.max],
    a.isWhole && b.isWhole,
    a.mayBeMinusZero || b.mayBeMinusZero,
  );

export const isWithin = (a: Range, b: Range): boolean =>
  a.min >= b.min &&
  a.max <= b.max &&
  (a.isWhole || !b.isWhole) &&
  (b.mayBeMinusZero || !a.mayBeMinusZero);

export const isFinite = (range: Range): boolean => range.max < Infinity;
export const fits32Bits = (range: Range): boolean =>
  isWithin(range, INT32) || isWithin(range, UINT32);
export const mayBeZero = ({ min, max }: Range): boolean => min <= 0 && max >= 0;
export const mayHaveSign = (range: Range): boolean => range.min < 0 || range.mayBeMinusZero;

const WHOLE_BOUNDS = [4, 8, 12, 16, 20, 24, 31, 32, 53].map((bits) => 2 ** bits - 1);
const FRACTION_BOUND = 2 ** 32;

/** A wide range around a captured number, so that the code serves other values of its kind too. */
export function rangeAround(value: number): Range {
  const size = Math.abs(value);
  if (Object.is(value, 0)) return spanning([0, WHOLE_BOUNDS[0]!], true);
  const isWhole = Number.isSafeInteger(value) && value !== 0;
  if (!isWhole && !(size > 1 / FRACTION_BOUND && size < FRACTION_BOUND)) return ANY;
  const bounds = isWhole
    ? [1, WHOLE_BOUNDS.find((bound) => size <= bound)!]
    : [1 / FRACTION_BOUND, FRACTION_BOUND];
  return spanning(
    bounds.map((bound) => bound * Math.sign(value)),
    isWhole,
  );
}

/** The next of a few ranges that hold this one, so that a loop's analysis comes to an end. */
export function widened(range: Range): Range {
  if (!range.isWhole) return ANY;
  const min = [0, INT32.min, EXACT.min].find((bound) => bound <= range.min) ?? -Infinity;
  const max = [INT32.max, UINT32.max, EXACT.max].find((bound) => bound >= range.max) ?? Infinity;
  return spanning([min, max], true, range.mayBeMinusZero);
}

export function elementRange(array: ArrayName): Range {
  if (array.startsWith('Float')) return ANY;
  const count = 2 ** (8 * globalThis[array].BYTES_PER_ELEMENT);
  return spanning(array.startsWith('U') ? [0, count - 1] : [-count / 2, count / 2 - 1], true);
}
