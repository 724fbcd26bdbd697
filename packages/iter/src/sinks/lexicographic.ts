import { chain } from '../adaptors/chain.js';
import { zip } from '../adaptors/zip.js';
import type { PartialOrdering } from '../compile/compare.js';
import { leaf, stage, stageOp } from '../flow/build.js';
import { Trait, type Flow, type Op } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';

const boxOp = stageOp('box', (code, item, next) => code.bind('box', `[${item}]`, next));
const emptyBoxOp: Op = { tag: 'emptyBox', emit: (code, _at, next) => code.bind('box', '[]', next) };

/** Each item in a box, and then an empty box, which makes a prefix come before the whole. */
const boxed = (flow: Flow): Flow =>
  chain(stage(boxOp, flow, { traits: Trait.Transforms }), leaf(emptyBoxOp, 1, {}));

/** The flow of pairs that {@link firstDifference} compares. */
export const sideBySide = (left: Flow, right: Flow): Flow => zip(boxed(left), boxed(right), false);

/**
 * Compares by the first pair that differs. With `total`, NaN has a place in the order. That two
 * objects are the same one decides nothing, since on another thread they may be two copies.
 */
export function firstDifference<Result>(
  total: boolean,
  answer: (order: PartialOrdering) => Result,
): Sink<{ order: PartialOrdering }, Result> {
  return {
    tag: total ? 'cmp' : 'partialCmp',
    order: 'ordered',
    empty: '{ order: 0 }',
    emit: (code, loop) =>
      loop(
        (pair) => `const left = ${pair}[0], right = ${pair}[1];
          if (left.length !== right.length || left[0] !== right[0] || typeof left[0] === 'object') {
          acc.order = left.length - right.length || rt.compareItems(left[0], right[0], ${total});
          if (acc.order !== 0) {
          ${code.finish()}
          }
          }`,
      ),
    seed: () => ({ order: 0 }),
    merge: (all, piece) => void (all.order = piece.order),
    finish: (all) => answer(all.order),
  };
}
