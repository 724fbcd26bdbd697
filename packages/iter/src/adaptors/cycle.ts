import { node } from '../flow/build.js';
import { isIndexed, type Flow, type Op } from '../flow/flow.js';
import { transformed } from '../flow/transform.js';

const op: Op = {
  tag: 'cycle',
  emit: (code, position, next) =>
    code.bind('at', `${position} % ${code.arg(0)}`, (at) => code.input(0, at, next)),
  span({ args: [length = 1] }, start, end) {
    const from = start % length;
    return from + (end - start) <= length ? [from, from + (end - start)] : [0, length];
  },
};

export function cycle(input: Flow): Flow {
  if (isIndexed(input)) {
    if (input.positions === 0 || input.positions === Infinity) return input;
    return node(op, [input], Infinity, { args: [input.positions] });
  }
  // The first lap is kept, since a stream cannot be read twice.
  return transformed([input], undefined, function* (transform) {
    const reader = transform.open(input);
    const lap: unknown[] = [];
    let end;
    while (!(end = yield* reader.fill(transform.wanted))) {
      const items = reader.take();
      for (const item of items) lap.push(item);
      yield items;
    }
    if (end.halt || lap.length === 0) return end;
    for (let position = 0; ;) {
      yield Array.from({ length: transform.wanted }, () => lap[position++ % lap.length]);
    }
  });
}
