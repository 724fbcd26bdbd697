import { checkCount, ParamsError, show } from '@pariter/core';
import { isTypedArrayClass, type TypedArray, type TypedArrayClass } from '../typed-arrays.js';

/**
 * A typed array on shared memory. Threads read it without a copy, and callbacks may write to it,
 * with `Atomics` where their writes overlap. In a browser it needs cross-origin isolation.
 *
 * @example
 * const squares = sharedArray(Float64Array, 4);
 * await range(4).forEach((i) => { squares[i] = i * i; });
 */
export function sharedArray<A extends TypedArray>(
  type: TypedArrayClass<A>,
  lengthOrValues: number | Iterable<A[number]> | ArrayLike<A[number]>,
): A {
  if (!isTypedArrayClass(type)) {
    throw new ParamsError(`sharedArray needs a typed array class first, but got ${show(type)}.`);
  }
  if (typeof SharedArrayBuffer === 'undefined') {
    throw new Error(
      'sharedArray needs a cross-origin isolated page. Serve it with the headers ' +
        '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp".',
    );
  }
  const values = valuesOf(lengthOrValues);
  const length = checkCount('The length of sharedArray', values?.length ?? lengthOrValues);
  const memory = new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT);
  const array = new (type as unknown as new (memory: SharedArrayBuffer) => A)(memory);
  if (values) array.set(values as never);
  return array;
}

function valuesOf(given: unknown): ArrayLike<unknown> | undefined {
  if (typeof given !== 'object' || given === null) return undefined;
  if ('length' in given) return given as ArrayLike<unknown>;
  return Symbol.iterator in given ? [...(given as Iterable<unknown>)] : undefined;
}
