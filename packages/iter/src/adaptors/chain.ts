import { node } from '../flow/build.js';
import { isAddressable, type Flow, type Op } from '../flow/flow.js';
import { forward, transformed } from '../flow/transform.js';
import { bothCounts, canFuse } from './pair.js';

const op: Op = {
  tag: 'chain',
  emit: (code, position, next) => `if (${position} < ${code.arg(0)}) {
    ${code.input(0, position, next)}
    } else {
    ${code.bind('at', `${position} - ${code.arg(0)}`, (at) => code.input(1, at, next))}
    }`,
  span: ({ args: [joint = 0] }, start, end, input) =>
    input === 0 ? [start, Math.min(end, joint)] : [Math.max(start - joint, 0), end - joint],
};

export function chain(first: Flow, second: Flow): Flow {
  const positions = first.positions + second.positions;
  const isExact = positions <= Number.MAX_SAFE_INTEGER || positions === Infinity;
  if (isAddressable(first) && isAddressable(second) && isExact && canFuse(first, second)) {
    return node(op, [first, second], positions, { args: [first.positions] });
  }
  const count = bothCounts(first, second, (a, b) => a + b);
  return transformed([first, second], count, function* (transform) {
    const end = yield* forward(transform.open(first), transform);
    return end.halt ? end : yield* forward(transform.open(second), transform);
  });
}
