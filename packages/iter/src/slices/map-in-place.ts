import { isSharedMemory } from '@pariter/transfer';
import { leaf } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import type { Op } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import type { Terminal } from '../run/execute.js';
import { isTypedArray, typedArrayName } from '../typed-arrays.js';
import { cutMethod, overwrite, type Slice } from './sub-array.js';

/** Positions `start` to `end` are replaced in `values`, a thread's data from position `base` on. */
interface Replaced {
  values: Slice;
  base: number;
  start: number;
  end: number;
}

/** The run that replaces each item of `slice` with what `f` makes of it. */
export function mapInPlace(slice: Slice, f: BoundCallback): Terminal {
  const op: Op = {
    tag: `mapInPlace of ${typedArrayName(slice) ?? 'Array'}`,
    emit(code, position, next) {
      const item = `${code.data()}[${position} - ${code.base()}]`;
      return code.call(0, [item], (result) => `${item} = ${result};\n${next(result)}`);
    },
  };
  const flow = leaf(op, slice.length, { source: { kind: 'array', values: slice }, callbacks: [f] });
  return [flow, copyBack(slice)];
}

/** Brings home what a worker replaced in its copy of a part of `slice`. */
function copyBack(slice: Slice): Sink<Replaced, Slice> {
  const replaced = `acc.values.${cutMethod(slice)}(acc.start - acc.base, acc.end - acc.base)`;
  // A view is not the sink's own: the rest of its memory may be in use.
  const own = isTypedArray(slice) ? '[]' : '[acc.values]';
  return {
    tag: 'copyBack',
    empty: '{ values: data[0].values, base: data[0].base, start, end }',
    // What was replaced before a throw stays replaced, as in a loop.
    emit: (_code, loop) => `let reached = start;
      try {
      ${loop(() => 'reached++;')}
      } finally {
      acc.end = reached;
      }`,
    writesSource: true,
    sealed: `(acc.values = ${replaced}, acc.base = acc.start, ${own})`,
    seed: () => ({ values: slice, base: 0, start: 0, end: 0 }),
    merge(_total, { values, start }) {
      if (values !== slice && !isSharedMemory(values)) overwrite(slice, [values], start);
    },
    finish: () => slice,
    sample: ({ values, base, start }) => values[start - base],
  };
}
