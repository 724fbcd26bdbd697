import { node, stage, stageOp, type Parts } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { isIndexed, Trait, type CodeWriter, type Flow, type Next, type Op } from '../flow/flow.js';
import { drain, transformed } from '../flow/transform.js';

/** Gives the loop over a group's items, with `step` as the code for each. */
type GroupLoop = (step: Next) => string;
/** Code that makes one item from a group. */
export type EmitGroup = (code: CodeWriter, loop: GroupLoop, next: Next) => string;

/** An operation whose position n stands for the nth group of an indexed input's items. */
export function groupOp(tag: string, emit: EmitGroup): Op {
  return {
    tag,
    emit(code, position, next) {
      const [size, length, at, end] = [code.arg(0), code.arg(1), code.name('at'), code.name('end')];
      const loop: GroupLoop = (
        step,
      ) => `const ${end} = Math.min((${position} + 1) * ${size}, ${length});
        for (let ${at} = ${position} * ${size}; ${at} < ${end}; ${at}++) {
        ${code.input(0, at, step)}
        }`;
      return emit(code, loop, next);
    },
    span: ({ args: [size = 1, length = 0] }, start, end) => [
      start * size,
      Math.min(end * size, length),
    ],
  };
}

/** A flow of a {@link groupOp} over groups of `size`. */
export function grouped(op: Op, input: Flow, size: number, parts: Parts = {}): Flow {
  return node(op, [input], Math.ceil(input.positions / size), {
    ...parts,
    args: [size, input.positions],
    traits: (parts.traits ?? 0) | Trait.Costly,
  });
}

const chunksOp = groupOp('chunks', (code, loop, next) =>
  code.bind(
    'chunk',
    '[]',
    (chunk) => `${loop((item) => `${chunk}.push(${item});`)}\n${next(chunk)}`,
  ),
);

export function chunks(input: Flow, size: number): Flow {
  if (isIndexed(input)) return grouped(chunksOp, input, size);
  const count = input.count === undefined ? undefined : Math.ceil(input.count / size);
  return transformed([input], count, function* (transform) {
    const reader = transform.open(input);
    for (;;) {
      const first: unknown[] = [];
      const end =
        (yield* reader.fill(size * transform.wanted)) ??
        (yield* drain(reader, transform.host, first, size));
      if (end) {
        if (first.length > 0 && !end.halt) yield [first];
        return end;
      }
      const whole = [first];
      while (reader.available >= size) whole.push(reader.take(size));
      yield whole;
    }
  });
}

const emitFold: EmitGroup = (code, loop, next) =>
  code.call(0, [], (first) => {
    const folded = code.name('folded');
    return `let ${folded} = ${first};
      ${loop((item) => code.call(1, [folded, item], (value) => `${folded} = ${value};`))}
      ${next(folded)}`;
  });

const foldGroupOp = groupOp('foldChunks', emitFold);
const foldArrayOp = stageOp('foldArray', (code, chunk, next) => {
  const item = code.name('item');
  return emitFold(code, (step) => `for (const ${item} of ${chunk}) {\n${step(item)}\n}`, next);
});

export function foldChunks(
  input: Flow,
  size: number,
  init: BoundCallback,
  step: BoundCallback,
): Flow {
  const parts = { callbacks: [init, step], traits: Trait.Transforms | Trait.Costly };
  return isIndexed(input)
    ? grouped(foldGroupOp, input, size, parts)
    : stage(foldArrayOp, chunks(input, size), parts);
}
