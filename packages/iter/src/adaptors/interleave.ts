import { node } from '../flow/build.js';
import { isIndexed, type Flow, type Op } from '../flow/flow.js';
import { forward, transformed } from '../flow/transform.js';
import { bothCounts, canFuse } from './pair.js';

// Its arguments: how many pairs there are, and the input that goes on alone after them.
const op: Op = {
  tag: 'interleave',
  emit(code, position, next) {
    const [pairs, longer] = [code.arg(0), code.arg(1)];
    const [isPaired, at] = [code.name('isPaired'), code.name('at')];
    return `const ${isPaired} = ${position} < 2 * ${pairs};
      const ${at} = ${isPaired} ? Math.floor(${position} / 2) : ${position} - ${pairs};
      if ((${isPaired} ? ${position} % 2 : ${longer}) === 0) {
      ${code.input(0, at, next)}
      } else {
      ${code.input(1, at, next)}
      }`;
  },
  span({ args: [pairs = 0, longer] }, start, end, input) {
    const itemsBefore = (position: number): number =>
      position <= 2 * pairs
        ? Math.floor((position + 1 - input) / 2)
        : input === longer
          ? position - pairs
          : pairs;
    return [itemsBefore(start), itemsBefore(end)];
  },
};

/** With `shortest`, it ends when the one whose turn it is has no item. */
export function interleave(left: Flow, right: Flow, shortest: boolean): Flow {
  const length = (a: number, b: number): number => (shortest ? Math.min(2 * a, 2 * b + 1) : a + b);
  if (isIndexed(left) && isIndexed(right) && canFuse(left, right)) {
    const [a, b] = [left.positions, right.positions];
    return node(op, [left, right], length(a, b), { args: [Math.min(a, b), a > b ? 0 : 1] });
  }
  return transformed([left, right], bothCounts(left, right, length), function* (transform) {
    let [turn, other] = [transform.open(left), transform.open(right)];
    for (;;) {
      const end = yield* turn.fill(transform.wanted);
      if (end) return end.halt || shortest ? end : yield* forward(other, transform);
      const items = [];
      for (; turn.available > 0; [turn, other] = [other, turn]) items.push(turn.next());
      yield items;
    }
  });
}
