// What each step means, as the plainest lazy code. Pipelines are compared with these.

/** Thrown where a fallible pipeline would stop with `error`. */
export class Failed {
  constructor(error) {
    this.error = error;
  }
}

export function* flatMap(items, f) {
  for (const item of items) yield* f(item);
}

export const map = (items, f) => flatMap(items, (item) => [f(item)]);
export const filter = (items, test) => flatMap(items, (item) => (test(item) ? [item] : []));

export function* enumerate(items) {
  let index = 0;
  for (const item of items) yield [index++, item];
}

export const pick = (items, test) =>
  flatMap(enumerate(items), ([index, item]) => (test(index) ? [item] : []));

export function* takeWhile(items, test) {
  for (const item of items) {
    if (!test(item)) return;
    yield item;
  }
}

export function* skipWhile(items, test) {
  let isSkipping = true;
  for (const item of items) if (!(isSkipping &&= test(item))) yield item;
}

export function* take(items, count) {
  if (count === 0) return;
  for (const item of items) {
    yield item;
    if (--count === 0) return;
  }
}

export function* chain(first, second) {
  yield* first;
  yield* second;
}

export function* rev(items) {
  yield* [...items].reverse();
}

export function* cycle(items) {
  const lap = [];
  for (const item of items) yield lap[lap.push(item) - 1];
  while (lap.length > 0) yield* lap;
}

export function* zip(left, right) {
  const others = right[Symbol.iterator]();
  for (const item of left) {
    const other = others.next();
    if (other.done) return;
    yield [item, other.value];
  }
}

export function* interleave(left, right, shortest) {
  let [turn, other] = [left[Symbol.iterator](), right[Symbol.iterator]()];
  for (let step; !(step = turn.next()).done; [turn, other] = [other, turn]) yield step.value;
  if (!shortest) yield* other;
}

export function* chunks(items, size) {
  let chunk = [];
  for (const item of items) {
    if (chunk.push(item) < size) continue;
    yield chunk;
    chunk = [];
  }
  if (chunk.length > 0) yield chunk;
}

export function* scan(items, op) {
  let running;
  for (const [index, item] of enumerate(items)) yield (running = index ? op(running, item) : item);
}

export const tryMap = (items, f) =>
  map(items, (item) => {
    const result = f(item);
    if (result.ok) return result.value;
    throw new Failed(result.error);
  });

export function first(items) {
  for (const item of items) return item;
  return undefined;
}

export function* breadthFirst(roots, childrenOf) {
  const queue = [...roots];
  for (const node of queue) {
    yield node;
    queue.push(...childrenOf(node));
  }
}
