import { isReversible, rev } from '../adaptors/rev.js';
import type { BoundCallback } from '../flow/callback.js';
import { isDense, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';

interface Found {
  found: boolean;
  item: unknown;
}

function keeping(tag: string, stops: boolean, order?: Sink['order']): Sink<Found> {
  return {
    tag,
    order,
    empty: '{ found: false, item: undefined }',
    emit: (code, loop) =>
      loop((item) => `acc.found = true;\nacc.item = ${item};\n${stops ? code.finish() : ''}`),
    seed: () => ({ found: false, item: undefined }),
    merge: (total, piece) => void (piece.found && Object.assign(total, piece)),
    finish: (total) => total.item,
    sample: (acc) => acc.item,
    holdsItems: true,
  };
}

export const first = keeping('first', true);
/** The first item of a pipeline whose answer must not depend on `iterationOrder`. */
export const firstInOrder = keeping('first', true, 'ordered');
export const anyItem = keeping('first', true, 'arbitrary');
const lastItem = keeping('last', false, 'ordered');

/** Finds the last item: from the end if the flow can run backwards, and else by running it all. */
export const lastOf = (flow: Flow): [Flow, Sink] =>
  isReversible(flow) ? [rev(flow), firstInOrder] : [flow, lastItem];

interface FoundPosition {
  seen: number;
  index: number | undefined;
}

/** Finds the position of the first or last item that passes `test`, or of the first that fails it. */
function search<Result>(
  which: 'first match' | 'last match' | 'first mismatch',
  test: BoundCallback,
  order: Sink['order'],
  answer: (index: number | undefined) => Result,
): Sink<FoundPosition, Result> {
  return {
    tag: which,
    callbacks: [test],
    order,
    empty: '{ seen: 0, index: undefined }',
    emit: (code, loop) => `let seen = acc.seen;
      ${loop((item) =>
        code.call(
          0,
          [item],
          (result) => `if (${which === 'first mismatch' ? '!' : ''}${result}) {
            acc.index = seen;
            ${which === 'last match' ? '' : code.finish()}
            }
            seen++;`,
        ),
      )}
      acc.seen = seen;`,
    seed: () => ({ seen: 0, index: undefined }),
    merge(total, piece) {
      if (piece.index !== undefined) total.index = total.seen + piece.index;
      total.seen += piece.seen;
    },
    finish: (total) => answer(total.index),
  };
}

export const positionOf = (test: BoundCallback, ifNone?: number): Sink =>
  search('first match', test, 'ordered', (at) => at ?? ifNone);

export function positionOfLast(flow: Flow, test: BoundCallback): [Flow, Sink] {
  if (!isReversible(flow) || !isDense(flow) || test.takesIndex) {
    return [flow, search('last match', test, 'ordered', (at) => at)];
  }
  const fromEnd = (at: number | undefined) => (at === undefined ? at : flow.positions - 1 - at);
  return [rev(flow), search('first match', test, 'ordered', fromEnd)];
}

export const holdsFor = (quantifier: 'some' | 'every', test: BoundCallback): Sink =>
  quantifier === 'some'
    ? search('first match', test, undefined, (at) => at !== undefined)
    : search('first mismatch', test, undefined, (at) => at === undefined);
