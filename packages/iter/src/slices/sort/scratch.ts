import type { TypedArray, TypedArrayClass } from '../../typed-arrays.js';

/** A thread keeps no longer array than this between steps. */
const MOST_KEPT = 2 ** 18;

/**
 * Gives working arrays with any contents, each valid until the next call. Touching fresh memory
 * costs about as much as sorting what is put there, so a thread uses the same again.
 */
export function scratch<A extends TypedArray>(type: TypedArrayClass<A>): (length: number) => A {
  let kept: A | undefined;
  return (length) => {
    if (length > MOST_KEPT) return new type(length);
    if (!kept || kept.length < length) kept = new type(2 ** Math.ceil(Math.log2(length + 1)));
    return kept.subarray(0, length) as A;
  };
}
