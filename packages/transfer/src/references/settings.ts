import type { Reference } from '../platform.js';
import { ownValue } from '../reflect.js';

/**
 * The numbers that a package keeps on an exported function, as in `Big.DP` and `Decimal.precision`.
 * An application sets them once, and a worker's fresh copy of the package would round differently.
 */
export type NumericSettings = readonly (readonly [key: string, value: number])[];

/** A function with more members is a namespace, and takes long to look through. */
const MOST_KEYS = 100;

export function settingsOf(
  value: object,
  { from, module }: Reference,
): NumericSettings | undefined {
  if (typeof value !== 'function' || module === undefined || !/^(import|require)$/.test(from))
    return undefined;
  const keys = Object.keys(value);
  const numeric = keys.length > MOST_KEYS ? [] : keys.filter((key) => isSetting(value, key));
  return numeric.length > 0
    ? numeric.map((key) => [key, ownValue(value, key) as number])
    : undefined;
}

export function applySettings(value: object, settings: NumericSettings): void {
  for (const [key, number] of settings) if (isSetting(value, key)) Reflect.set(value, key, number);
}

function isSetting(holder: object, key: string): boolean {
  return typeof ownValue(holder, key) === 'number';
}
