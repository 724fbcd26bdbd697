import { MOST_ROWS, type PackedNumbers } from '../format.js';
import { floats, integers } from './array-templates.js';

/** Up to this many primitives are cheaper to post as they are than to pack. */
export const FEW = 32;
/** Below this many bytes, moving a buffer costs more than copying it. */
export const WORTH_MOVING = 16384;

let integerScratch: Int32Array | undefined;
let floatScratch: Float64Array | undefined;

export function isNumber(value: unknown): value is number {
  return typeof value === 'number';
}

/** Packs `values`, which must be the codec's own array, or gives undefined if one is no number. */
export function tryPackNumbers(
  values: unknown[],
  transfer: ArrayBuffer[],
): PackedNumbers | undefined {
  if (values.length <= FEW) {
    // `every` skips holes.
    return !values.includes(undefined) && values.every(isNumber) ? values : undefined;
  }
  markHoley(values);
  const packed = tryPackIntegers(values) ?? tryPackFloats(values);
  if (packed && packed.byteLength >= WORTH_MOVING) transfer.push(packed.buffer as ArrayBuffer);
  return packed;
}

export function packNumbers(numbers: number[], transfer: ArrayBuffer[]): PackedNumbers {
  return tryPackNumbers(numbers, transfer)!;
}

/**
 * The packing loops read with `at`, since indexing makes V8 box a whole array of floats once it has
 * seen mixed arrays there. It inlines `at` for up to four of its six kinds of array, and is ten
 * times slower past that. Arrays that have had a hole are of three kinds only.
 */
function markHoley(values: unknown[]): void {
  const first = values.at(0);
  Reflect.deleteProperty(values, 0);
  values.fill(first, 0, 1);
}

function isInt32(value: number): boolean {
  return (value | 0) === value && (value !== 0 || 1 / value > 0);
}

function integerRoom(length: number): Int32Array {
  if (length > MOST_ROWS) return new Int32Array(length);
  return (integerScratch ??= new Int32Array(MOST_ROWS));
}

function floatRoom(length: number): Float64Array {
  if (length > MOST_ROWS) return new Float64Array(length);
  return (floatScratch ??= new Float64Array(MOST_ROWS));
}

function tryPackIntegers(values: readonly unknown[]): Uint8Array | Int32Array | undefined {
  const { length } = values;
  const packed = integerRoom(length);
  let bits = 0;
  for (let i = 0; i < length; i++) {
    const value = values.at(i);
    if (typeof value !== 'number' || !isInt32(value)) return undefined;
    bits |= packed[i] = value;
  }
  return bits >>> 8 === 0 ? new Uint8Array(packed.subarray(0, length)) : packed.slice(0, length);
}

function tryPackFloats(values: readonly unknown[]): Float64Array | undefined {
  const { length } = values;
  const packed = floatRoom(length);
  for (let i = 0; i < length; i++) {
    const value = values.at(i);
    if (typeof value !== 'number') return undefined;
    packed[i] = value;
  }
  return packed.slice(0, length);
}

/**
 * Gives an array that stores its numbers unboxed, which structured clone's arrays do not. A loop
 * that meets one boxed array boxes every array that it reads afterwards.
 */
export function unpackNumbers(packed: PackedNumbers): number[] {
  const { length } = packed;
  if (Array.isArray(packed)) {
    const room = packed.every(isInt32) ? integerRoom(length) : floatRoom(length);
    room.set(packed);
    packed = room;
  }
  // The two loops are alike on purpose: each must only ever see one kind of array.
  if (packed.BYTES_PER_ELEMENT === 8) {
    const numbers = floats.take(length);
    for (let i = 0; i < length; i++) numbers[i] = packed[i]!;
    return numbers;
  }
  const numbers = integers.take(length);
  for (let i = 0; i < length; i++) numbers[i] = packed[i]!;
  return numbers;
}
