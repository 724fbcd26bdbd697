import { stage, stageOp } from '../flow/build.js';
import type { BoundCallback } from '../flow/callback.js';
import { Trait, type Flow } from '../flow/flow.js';
import { END, type End } from '../flow/stream.js';
import { drain, transformed, type Batches, type Transform } from '../flow/transform.js';
import { arrayFlow } from '../sources/array.js';

/** Batches grow from the first size while they take less than this long. */
const FIRST_BATCH = 64;
const MAX_BATCH = 2 ** 16;
const BATCH_MS = 2;

/** Gives the running values of a list, but for the first, which is the list's own. */
const runningOp = stageOp('running', (code, list, next) => {
  const [running, at] = [code.name('running'), code.name('at')];
  return `let ${running} = ${list}[0];
    for (let ${at} = 1; ${at} < ${list}.length; ${at}++) {
    ${code.call(0, [running, `${list}[${at}]`], (value) => `${running} = ${value};\n${next(value)}`)}
    }`;
});

function runningValues(lists: unknown[][], op: BoundCallback): Flow {
  const traits = Trait.Sparse | Trait.Expands | Trait.Transforms | Trait.Costly;
  return stage(runningOp, arrayFlow(lists), { callbacks: [op], traits });
}

/**
 * A quick operator runs along each batch on one thread, beside the stages before and after it;
 * splitting would double its calls and gain nothing. Any other is split among the threads.
 */
export function scan(input: Flow, op: BoundCallback): Flow {
  return transformed([input, runningValues([], op)], input.count, function* (transform) {
    const { host } = transform;
    const parts = host.threads > 1 && !host.isTrivial(op) ? host.threads + 1 : 1;
    const reader = transform.open(input);
    const empty = yield* reader.fill(FIRST_BATCH);
    if (empty) return empty;
    let carry = reader.next();
    yield [carry];

    for (let size = FIRST_BATCH; ;) {
      const end = yield* reader.fill(size);
      if (end) return end;
      const began = performance.now();
      const list = [carry, ...reader.take()];
      const split = list.length >= 4 * parts ? yield* splitUp(transform, list, parts, op) : [list];
      const values: unknown[] = [];
      const scanned = yield* run(transform, split, op, values);
      size = performance.now() - began < BATCH_MS ? Math.min(size * 2, MAX_BATCH) : size;
      carry = values.at(-1);
      yield values;
      if (scanned.halt) return scanned;
    }
  });
}

function* run(
  { host, read }: Transform,
  lists: unknown[][],
  op: BoundCallback,
  into: unknown[],
): Batches<End> {
  return (yield* drain(read(host.internalStream(runningValues(lists, op))), host, into)) ?? END;
}

/** Cuts `list` into lists that can be scanned at once: each starts with the total before it. */
function* splitUp(
  transform: Transform,
  list: unknown[],
  parts: number,
  op: BoundCallback,
): Batches<unknown[][]> {
  if (parts === 1) return [list];
  const size = Math.floor(list.length / parts);
  const heads = Array.from({ length: parts - 1 }, (_, n) => list.slice(n * size, (n + 1) * size));
  const local: unknown[] = [];
  // If the operator throws, scanning the list whole finds the error that a loop would meet.
  if ((yield* run(transform, heads, op, local)).halt) return [list];
  const totals = heads.map((_, n) => local[(n + 1) * (size - 1) - 1]);
  const carries = totals.slice(0, 1);
  if ((yield* run(transform, [totals], op, carries)).halt) return [list];
  const rest = carries.map((carry, n) => [
    carry,
    ...list.slice((n + 1) * size, n + 2 === parts ? undefined : (n + 2) * size),
  ]);
  return [list.slice(0, size), ...rest];
}
