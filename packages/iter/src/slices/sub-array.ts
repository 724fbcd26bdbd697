import { isSharedMemory } from '@pariter/transfer';
import { Trait } from '../flow/flow.js';
import { isTypedArray, type TypedArray } from '../typed-arrays.js';

/** What `parSlice` takes. */
export type Slice = readonly unknown[] | TypedArray;

/** The items from `start` to `end`: a view of a typed array, or a shallow copy of an array. */
export function subArray<S extends Slice>(slice: S, start: number, end: number): S {
  return (isTypedArray(slice) ? slice.subarray(start, end) : slice.slice(start, end)) as S;
}

/** The traits of a flow whose items are sub-arrays of `slice`. */
export const viewTraits = (slice: Slice): number =>
  isTypedArray(slice) && !isSharedMemory(slice) ? Trait.Views : 0;

/** The method by which generated code does what `subArray` does. */
export const cutMethod = (slice: Slice): string => (isTypedArray(slice) ? 'subarray' : 'slice');

/** Writes `parts` over `slice`, one after another from index `start`. */
export function overwrite(slice: Slice, parts: readonly Slice[], start = 0): void {
  for (const part of parts) {
    if (isTypedArray(slice)) slice.set(part as never, start);
    else for (let i = 0; i < part.length; i++) (slice as unknown[])[start + i] = part[i];
    start += part.length;
  }
}
