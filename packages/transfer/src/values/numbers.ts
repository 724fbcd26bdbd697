import type { Numbers } from './format.js';

/** Below this many, posting a typed array costs more than posting the numbers. */
const FEW = 16;
/** Below this many bytes, moving a buffer costs more than copying it. */
export const WORTH_MOVING = 16384;

/** Packs `values`, or gives undefined if one of them is not a number. */
export function tryPackNumbers(
  values: readonly unknown[],
  transfer: ArrayBuffer[],
): Numbers | undefined {
  let bits = 0;
  let integers = true;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== 'number') return undefined;
    bits |= value;
    if (!Object.is(value | 0, value)) integers = false;
  }
  const numbers = values as number[];
  if (numbers.length < FEW) return numbers.slice();
  const Type = !integers ? Float64Array : bits >>> 8 === 0 ? Uint8Array : Int32Array;
  const packed = new Type(numbers);
  if (packed.byteLength >= WORTH_MOVING) transfer.push(packed.buffer);
  return packed;
}

export function packNumbers(numbers: readonly number[], transfer: ArrayBuffer[]): Numbers {
  return tryPackNumbers(numbers, transfer)!;
}

export function unpackNumbers(packed: Numbers): number[] {
  const numbers: number[] = [];
  for (let i = 0; i < packed.length; i++) numbers.push(packed[i]!);
  return numbers;
}
