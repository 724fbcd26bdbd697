import { runtime } from '../compile/runtime.js';
import { node } from '../flow/build.js';
import { isIndexed, type Flow, type Op } from '../flow/flow.js';
import { transformed } from '../flow/transform.js';
import { bothCounts, canFuse } from './pair.js';

const op: Op = {
  tag: 'zip',
  emit: (code, position, next) =>
    code.input(0, position, (a) =>
      code.input(1, position, (b) => code.bind('pair', `[${a}, ${b}]`, next)),
    ),
};

/** With `exact`, sequences of different lengths are an error. */
export function zip(left: Flow, right: Flow, exact: boolean): Flow {
  if (isIndexed(left) && isIndexed(right) && canFuse(left, right)) {
    if (exact && left.positions !== right.positions) runtime.refuseUnequalLengths();
    return node(op, [left, right], Math.min(left.positions, right.positions), {});
  }
  if (exact && bothCounts(left, right, (a, b) => a - b)) runtime.refuseUnequalLengths();

  return transformed([left, right], bothCounts(left, right, Math.min), function* (transform) {
    const [a, b] = [transform.open(left), transform.open(right)];
    for (;;) {
      const leftEnd = yield* a.fill(transform.wanted);
      if (leftEnd && (leftEnd.halt || !exact)) return leftEnd;
      const rightEnd = yield* b.fill(Math.max(a.available, 1));
      if (rightEnd && (rightEnd.halt || leftEnd || !exact)) return rightEnd;
      if (leftEnd || rightEnd) runtime.refuseUnequalLengths();
      const pairs = [];
      while (a.available > 0 && b.available > 0) pairs.push([a.next(), b.next()]);
      yield pairs;
    }
  });
}
