import { leaf } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type CodeWriter, type Flow, type Op } from '../flow/flow.js';
import { transformed } from '../flow/transform.js';
import { typedArrayName } from '../typed-arrays.js';
import { subArray, viewTraits, type Slice } from './sub-array.js';

/** The ways to divide an array by a predicate. */
export type Splitting = 'split' | 'splitInclusive' | 'chunkBy';

/**
 * The sub-arrays between the places that `predicate` marks. The threads find those places, and the
 * caller only cuts there, so that each item is tested once and a view is one of the array itself.
 */
export function splitFlow(slice: Slice, splitting: Splitting, predicate: BoundCallback): Flow {
  const { length } = slice;
  const width = splitting === 'chunkBy' ? 2 : 1;
  const marks = leaf(marksOp(typedArrayName(slice), width), Math.max(length - width + 1, 0), {
    source: { kind: 'array', values: slice },
    callbacks: [predicate],
    traits: Trait.Sparse | Trait.Transforms | viewTraits(slice),
  });
  const dropsMark = splitting === 'split';

  return transformed([marks], undefined, function* (transform) {
    const reader = transform.open(marks);
    for (let from = 0; ;) {
      const end = yield* reader.fill(transform.wanted);
      if (end) {
        if (!end.halt && (dropsMark || from < length)) yield [subArray(slice, from, length)];
        return end;
      }
      yield (reader.take() as number[]).map((mark) => {
        const part = subArray(slice, from, dropsMark ? mark : mark + 1);
        from = mark + 1;
        return part;
      });
    }
  });
}

/** Gives the index of each item after which a part ends: a separator, or the last of a group. */
function marksOp(typeName: string | undefined, width: 1 | 2): Op {
  const item = (code: CodeWriter, index: string) => `${code.data()}[${index} - ${code.base()}]`;
  return {
    tag: `marks by ${width} of ${typeName ?? 'Array'}`,
    span: (_flow, start, end) => [start, end + width - 1],
    emit(code, position, next) {
      const items = [position, `${position} + 1`].slice(0, width).map((index) => item(code, index));
      const not = width === 2 ? '!' : '';
      return code.call(0, items, (verdict) => `if (${not}${verdict}) {\n${next(position)}\n}`);
    },
  };
}
