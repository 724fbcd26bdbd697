import { leaf, readItem } from '../flow/build.js';
import type { Flow, Op } from '../flow/flow.js';
import { typedArrayName } from '../typed-arrays.js';

/** One operation for each kind of array, so that each loop meets one kind. */
const ops = new Map<string, Op>();

/** The items of an array or a typed array, read in place. */
export function arrayFlow(values: ArrayLike<unknown>): Flow {
  const tag = typedArrayName(values) ?? 'Array';
  let op = ops.get(tag);
  if (!op) ops.set(tag, (op = { tag, emit: readItem }));
  return leaf(op, values.length, { source: { kind: 'array', values } });
}
