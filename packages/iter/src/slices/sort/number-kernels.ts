import { typedArrayName, type TypedArray, type TypedArrayClass } from '../../typed-arrays.js';
import { overwrite } from '../sub-array.js';
import { bucketsOf, cellsOf, forCrowded, type Groups } from './groups.js';
import { scratch } from './scratch.js';

/** Some of the numbers to sort, in the array's own type. */
export type Numbers = TypedArray | readonly number[];

type Bigints = BigInt64Array | BigUint64Array;

/** Groups `values` by bucket. */
export interface Distribute {
  readonly values: Numbers;
  readonly splitters: Float64Array;
  /** Shared memory for the result. Without it, the result is a new array. */
  readonly into?: TypedArray | undefined;
}

/** Part of an array, with each bucket's values together. */
export interface Distributed {
  readonly values: TypedArray;
  /** Where each bucket starts, and at the end the length. */
  readonly starts: Uint32Array;
}

/** Sorts the numbers of all `parts` into the order that a typed array's own `sort` gives. */
export interface Sort {
  /** At least one. Parts of shared memory go as pairs of indices, which cross quicker than views. */
  readonly parts: readonly Numbers[] | { readonly whole: TypedArray; readonly bounds: number[] };
  /** Whether joining the parts is enough. */
  readonly isSorted?: boolean;
}

/** Numbers of every type are handled as doubles, so that the loops see few kinds of array. */
const inputSpace = scratch(Float64Array);
const outputSpace = scratch(Float64Array);

export const holdsBigints = (values: Numbers): values is Bigints =>
  typedArrayName(values)?.startsWith('Big') ?? false;

/** The built-in class that holds such numbers. A subclass, such as `Buffer`, may be made differently. */
export const classOf = (values: Numbers): TypedArrayClass =>
  Reflect.get(globalThis, typedArrayName(values) ?? 'Float64Array') as TypedArrayClass;

export function distribute({ values, splitters, into }: Distribute): Distributed {
  const keys = inputSpace(values.length);
  if (holdsBigints(values)) {
    // Rounding a bigint may make unequal ones equal, but never reverses their order.
    for (let i = 0; i < keys.length; i++) keys[i] = Number(values[i]);
  } else {
    keys.set(values);
  }
  const buckets = bucketsOf(keys, splitters);
  const distributed = holdsBigints(values)
    ? scatter(values, buckets, values.slice())
    : scatter(keys, buckets, outputSpace(keys.length));
  const result = into ?? new (classOf(values))(values.length);
  return { values: filled(result, [distributed]), starts: buckets.starts.slice() };
}

export function sortBucket(step: Sort): TypedArray {
  const parts = 'whole' in step.parts ? cut(step.parts.whole, step.parts.bounds) : step.parts;
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const result = new (classOf(parts[0]!))(length);
  if (step.isSorted) return filled(result, parts);
  if (holdsBigints(result)) return filled(result, parts).sort();

  const values = filled(inputSpace(length), parts);
  const cells = cellsOf(values);
  if (!cells) return filled(result, [sortBuiltIn(values)]);
  const sorted = scatter(values, cells, outputSpace(length));
  forCrowded(cells, (start, end) => sortBuiltIn(sorted.subarray(start, end)));
  insertionSort(sorted);
  return filled(result, [sorted]);
}

function scatter<A extends Float64Array | Bigints>(values: A, groups: Groups, into: A): A {
  const { groupOf, next } = groups;
  for (let i = 0; i < values.length; i++) into[next[groupOf[i]!]!++] = values[i]!;
  return into;
}

/** What crowds a cell is often one value, on which the built-in sort would spend its full time. */
function sortBuiltIn(values: Float64Array): Float64Array {
  for (let i = 1; i < values.length; i++)
    if (!Object.is(values[i], values[0])) return values.sort();
  return values;
}

function insertionSort(values: Float64Array): void {
  for (let i = 1; i < values.length; i++) {
    const value = values[i]!;
    let to = i;
    for (; to > 0 && values[to - 1]! > value; to--) values[to] = values[to - 1]!;
    values[to] = value;
  }
}

function cut(whole: TypedArray, bounds: readonly number[]): TypedArray[] {
  const parts = [];
  for (let i = 0; i < bounds.length; i += 2) parts.push(whole.subarray(bounds[i], bounds[i + 1]));
  return parts;
}

function filled<A extends TypedArray>(array: A, parts: readonly Numbers[]): A {
  overwrite(array, parts);
  return array;
}
