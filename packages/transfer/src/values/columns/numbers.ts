import { MOST_ROWS, type Numbers } from '../format.js';
import { floats, integers } from './blanks.js';

/** Up to this many primitives are cheaper to post as they are than to pack. */
export const FEW = 16;
/** Below this many bytes, moving a buffer costs more than copying it. */
export const WORTH_MOVING = 16384;

let scratch: Int32Array | undefined;

/** Packs `values`, or gives undefined if one of them is not a number. */
export function tryPackNumbers(
  values: readonly unknown[],
  transfer: ArrayBuffer[],
): Numbers | undefined {
  if (values.length <= FEW) return values.every(isNumber) ? (values as number[]) : undefined;
  const packed = tryPackIntegers(values) ?? tryPackFloats(values);
  if (packed && packed.byteLength >= WORTH_MOVING) transfer.push(packed.buffer as ArrayBuffer);
  return packed;
}

export function packNumbers(numbers: readonly number[], transfer: ArrayBuffer[]): Numbers {
  return tryPackNumbers(numbers, transfer)!;
}

function isNumber(value: unknown): boolean {
  return typeof value === 'number';
}

// These loops read with `at`: once it has seen mixed arrays, V8 boxes a whole array of floats in
// order to index it.

function tryPackIntegers(values: readonly unknown[]): Uint8Array | Int32Array | undefined {
  const { length } = values;
  const packed =
    length > MOST_ROWS ? new Int32Array(length) : (scratch ??= new Int32Array(MOST_ROWS));
  let bits = 0;
  for (let i = 0; i < length; i++) {
    const value = values.at(i);
    if (typeof value !== 'number' || (value | 0) !== value) return undefined;
    if (value === 0 && Object.is(value, -0)) return undefined;
    bits |= packed[i] = value;
  }
  return bits >>> 8 === 0 ? new Uint8Array(packed.subarray(0, length)) : packed.slice(0, length);
}

function tryPackFloats(values: readonly unknown[]): Float64Array | undefined {
  const packed = new Float64Array(values.length);
  for (let i = 0; i < packed.length; i++) {
    const value = values.at(i);
    if (typeof value !== 'number') return undefined;
    packed[i] = value;
  }
  return packed;
}

/** The two loops are alike on purpose: each must only ever see one kind of array. */
export function unpackNumbers(packed: Numbers): number[] {
  if (Array.isArray(packed)) return [...packed];
  const { length } = packed;
  if (packed.BYTES_PER_ELEMENT === 8) {
    const numbers = floats.take(length);
    for (let i = 0; i < length; i++) numbers[i] = packed[i]!;
    return numbers;
  }
  const numbers = integers.take(length);
  for (let i = 0; i < length; i++) numbers[i] = packed[i]!;
  return numbers;
}
