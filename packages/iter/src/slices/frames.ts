import { isSharedMemory } from '@pariter/transfer';
import { leaf } from '../flow/build.js';
import { Trait, type Flow, type Op, type Span } from '../flow/flow.js';
import { isTypedArray, typedArrayName } from '../typed-arrays.js';
import { cutMethod, viewTraits, type Slice } from './sub-array.js';

/** `count` sub-arrays: number n has `size` items from `first + n * step`, cut to fit the array. */
export interface Frames {
  readonly first: number;
  readonly step: number;
  readonly size: number;
  readonly count: number;
}

/** Lays out the sub-arrays of `size` in an array of `length` items. */
export type Framing = (length: number, size: number) => Frames;

const forward = (round: (count: number) => number): Framing => {
  return (length, size) => ({ first: 0, step: size, size, count: round(length / size) });
};
const backward = (round: (count: number) => number): Framing => {
  return (length, size) => ({
    first: length - size,
    step: -size,
    size,
    count: round(length / size),
  });
};

/** The layout of each of `parSlice`'s indexed sources. */
export const framings = {
  chunks: forward(Math.ceil),
  chunksExact: forward(Math.floor),
  rchunks: backward(Math.ceil),
  rchunksExact: backward(Math.floor),
  windows: (length, size) => ({ first: 0, step: 1, size, count: Math.max(length - size + 1, 0) }),
} satisfies Record<string, Framing>;

/** The sub-arrays of `slice` that `frames` lays out. Callbacks are meant to write to `writable` ones. */
export function framesFlow(slice: Slice, frames: Frames, writable = false): Flow {
  const writes = writable ? Trait.Writable | (isSharedMemory(slice) ? 0 : Trait.Unshared) : 0;
  const isExclusive = Math.abs(frames.step) >= frames.size;
  const overlaps = !isExclusive && isTypedArray(slice) ? Trait.Overlaps : 0;
  return leaf(framesOp(slice, writable, isExclusive), frames.count, {
    source: { kind: 'array', values: slice },
    args: [frames.first, frames.step, frames.size, slice.length],
    traits: Trait.Costly | writes | viewTraits(slice) | overlaps,
  });
}

function framesOp(slice: Slice, writable: boolean, isExclusive: boolean): Op {
  const [typeName, cut] = [typedArrayName(slice), cutMethod(slice)];
  return {
    tag: `${writable ? 'writable ' : ''}${isExclusive ? 'chunks' : 'windows'} of ${typeName ?? 'Array'}`,
    span,
    emit(code, position, next) {
      const [first, step, size, length] = [0, 1, 2, 3].map(code.arg);
      const [at, from, to] = [code.name('at'), code.name('from'), code.name('to')];
      const frame = `${code.data()}.${cut}(${from} - ${code.base()}, ${to} - ${code.base()})`;
      const track = (view: string) => `rt.trackView(${code.data()}, i, ${view}, ${isExclusive});`;
      return `const ${at} = ${first} + ${position} * ${step};
        const ${from} = Math.max(${at}, 0);
        const ${to} = Math.min(${at} + ${size}, ${length});
        ${code.bind('frame', frame, (view) => `${typeName ? track(view) : ''}\n${next(view)}`)}`;
    },
  };
}

function span({ args }: Flow, start: number, end: number): Span {
  const [first = 0, step = 0, size = 0, length = 0] = args;
  const [a, b] = [first + start * step, first + (end - 1) * step];
  return [Math.max(Math.min(a, b), 0), Math.min(Math.max(a, b) + size, length)];
}
