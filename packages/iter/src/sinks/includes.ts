import { TransferError } from '@pariter/transfer';
import { rev } from '../adaptors/rev.js';
import { stride } from '../adaptors/stride.js';
import { take } from '../adaptors/take.js';
import { has, Trait, type Argument, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { inOrder } from './in-order.js';

/** Array's `includes`. */
export function including(flow: Flow, value: unknown, from: number): [Flow, Sink] {
  let searched = flow;
  if (from > 0) searched = stride(flow, Math.min(from, Number.MAX_SAFE_INTEGER), 1);
  else if (from < 0) searched = take(rev(flow), -from);
  const hasIdentity = Object(value) === value || typeof value === 'symbol';
  return [searched, hasIdentity ? sameObject(flow, value) : equalValue(value as Argument)];
}

const equalValue = (value: Argument): Sink<{ found: boolean }, boolean> => ({
  tag: 'includes',
  args: [value],
  empty: '{ found: false }',
  emit: (code, loop) =>
    loop(
      (item) => `if (${item} === ${code.arg(0)} || Object.is(${item}, ${code.arg(0)})) {
        acc.found = true;
        ${code.finish()}
        }`,
    ),
  seed: () => ({ found: false }),
  merge: (total, piece) => void (total.found ||= piece.found),
  finish: (total) => total.found,
});

/** Only the calling thread has the object. The source's own items come back to it as themselves. */
function sameObject(flow: Flow, value: unknown): Sink {
  const sink = inOrder(false, { open: () => (_found, item) => item === value, isFinal: Boolean });
  const problem =
    'includes looks for that very object, but what a step returns on another thread arrives as a ' +
    'copy. Compare a key instead, as in some((item) => item.id === id).';
  return mayCopy(flow) ? { ...sink, doubt: new TransferError(problem) } : sink;
}

const mayCopy = (flow: Flow): boolean =>
  has(flow, Trait.Transforms) ||
  (flow.source?.kind === 'stream' ? flow.source.upstream : flow.inputs).some(mayCopy);
