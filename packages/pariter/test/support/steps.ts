// The parts of random pipelines over whole numbers. Each has a name and two forms: the pipeline's
// and the loop's. `k` is a small number from 0 up.
import { par, parRecursive, range, repeat, sharedArray } from 'pariter';
import * as loop from './loop.js';

const upTo = (n) => Array.from({ length: n }, (_, i) => i);
const scrambled = (n) => upTo(n).map((i) => (i * 37 + 11) % 101);

async function* trickle(items) {
  for (const item of items) {
    if (item % 16 === 0) await new Promise((resolve) => setImmediate(resolve));
    yield item;
  }
}

const childrenBelow = (n) => (i) => [3 * i + 1, 3 * i + 2, 3 * i + 3].filter((child) => child < n);

export const sources = {
  array: (n) => [par(scrambled(n)), scrambled(n)],
  typed: (n) => [par(Int32Array.from(scrambled(n))), scrambled(n)],
  shared: (n) => [par(sharedArray(Float64Array, scrambled(n))), scrambled(n)],
  range: (n) => [range(n), upTo(n)],
  countdown: (n) => [range(3 * n, 0, -3), upTo(n).map((i) => 3 * (n - i))],
  repeat: (n) => [repeat(7, n), upTo(n).fill(7)],
  set: (n) => [par(new Set(upTo(n))), upTo(n)],
  iterator: (n) => [par(scrambled(n).values()), scrambled(n)],
  async: (n) => [par(trickle(scrambled(n))), scrambled(n)],
  tree: (n) => [parRecursive(upTo(Math.min(n, 1)), childrenBelow(n)), upTo(n)],
};

/** The two forms of a step that takes one argument, which both share. */
const sharing = (argumentFor, onPipeline, onItems) => (k) => {
  const argument = argumentFor(k);
  return [(p) => onPipeline(p, argument), (items) => onItems(items, argument)];
};
const method = (name, argumentFor, onItems = loop[name]) =>
  sharing(argumentFor, (p, argument) => p[name](argument), onItems);

/** Follows a step that gives pairs or lists with one that makes numbers of them again. */
const packed = (step) => (k) => {
  const [onPipeline, onItems] = step(k);
  return [(p) => onPipeline(p).map(digest), (items) => loop.map(onItems(items), digest)];
};
const digest = (list) => list.reduce((hash, x) => (hash * 31 + x) % 1009, 1);

/** A step with a second sequence, which is indexed, filtered or streamed as `k` has it. */
const joining = (name, onItems) => (k) => {
  const items = scrambled(5 * k);
  const isOdd = (x) => x % 2 === 1;
  const other = [() => items, () => par(items).filter(isOdd), () => items.values()][k % 3];
  return [
    (p) => p[name](other()),
    (left) => onItems(left, k % 3 === 1 ? items.filter(isOdd) : items),
  ];
};

const addUp = (sum, x) => (sum * 3 + x) % 1009;

export const adaptors = {
  map: method('map', (k) => (x) => (x * 7 + k) % 1009),
  filter: method('filter', (k) => (x) => x % (k + 2) !== 0),
  filterMap: method(
    'filterMap',
    (k) => (x) => [x % 2, null, x, undefined][(x + k) % 4],
    (items, f) => loop.filter(loop.map(items, f), (x) => x !== null && x !== undefined),
  ),
  flatMap: method('flatMap', (k) => (x) => [x, k, x + 1].slice(0, x % 4)),
  flatMapPipeline: (k) => [
    (p) => p.flatMap((x) => range(x % 4).map((i) => x + i * k)),
    (items) => loop.flatMap(items, (x) => upTo(x % 4).map((i) => x + i * k)),
  ],
  skipWhile: method('skipWhile', (k) => (x) => x % 97 !== 10 * k),
  drop: method(
    'drop',
    (k) => k * 3,
    (items, n) => loop.pick(items, (index) => index >= n),
  ),
  takeWhile: method('takeWhile', (k) => (x) => x % 61 !== k + 20),
  mapWhile: method(
    'mapWhile',
    (k) => (x) => (x % 67 === k + 20 ? null : x % 5),
    (items, f) => loop.takeWhile(loop.map(items, f), (x) => x !== null),
  ),
  mapAsync: (k) => [
    (p) => p.mapAsync(async (x) => x + k, { concurrency: k + 1 }),
    (items) => loop.map(items, (x) => x + k),
  ],
  cloned: () => [(p) => p.cloned(), (items) => items],
  take: method('take', (k) => k * k),
  skip: method(
    'skip',
    (k) => k * 2,
    (items, n) => loop.pick(items, (index) => index >= n),
  ),
  stepBy: method(
    'stepBy',
    (k) => k + 1,
    (items, n) => loop.pick(items, (index) => index % n === 0),
  ),
  rev: () => [(p) => p.rev(), loop.rev],
  cycle: (k) => [(p) => p.cycle().take(k * 20), (items) => loop.take(loop.cycle(items), k * 20)],
  scan: method('scan', (k) => (k % 2 ? (a, b) => (a + b) % 1009 : (a, b) => Number(b || a))),
  enumerate: packed(() => [(p) => p.enumerate(), loop.enumerate]),
  chunks: packed(method('chunks', (k) => k + 1)),
  foldChunks: (k) => [
    (p) => p.foldChunks(k + 1, () => 1, addUp),
    (items) => loop.map(loop.chunks(items, k + 1), (chunk) => chunk.reduce(addUp, 1)),
  ],
  chain: joining('chain', loop.chain),
  zip: packed(joining('zip', loop.zip)),
  interleave: joining('interleave', (a, b) => loop.interleave(a, b, false)),
  interleaveShortest: joining('interleaveShortest', (a, b) => loop.interleave(a, b, true)),
};

export const failingSteps = {
  tryMap: method(
    'tryMap',
    (k) => (x) => (x % 43 === k + 9 ? { ok: false, error: `bad ${x}` } : { ok: true, value: x }),
  ),
  throwing: method(
    'inspect',
    (k) => (x) => {
      if (x % 47 === k + 9) throw new RangeError(`bad ${x}`);
    },
    (items, f) => loop.map(items, (x) => (f(x), x)),
  ),
};

const all = (f) => (items, argument) => f([...items], argument);
const matching = (k) => (x) => x % 23 === k;
const keyed = (k) => (x) => x % (k + 2);
const orUndefined = (index) => (index < 0 ? undefined : index);
const position = (items, test) =>
  loop.first(loop.filter(loop.enumerate(items), ([, x]) => test(x)));
const best = (list, beats) => list.reduce((a, b) => (beats(b, a) ? b : a), list[0]);
const groups = (list, keyOf) =>
  [...new Set(list.map(keyOf))].map((key) => [key, list.filter((x) => keyOf(x) === key)]);
const concat = (a, b) => `${a},${b}`;
const bare = (name, onList) => () => [(p) => p[name](), all(onList)];

/** A search by Array's own method, which like a loop reads no item after the one that ends it. */
const searching = (name, argumentFor, endsAt) =>
  method(name, argumentFor, (items, argument) => {
    const read = [];
    for (const x of items) if (read.push(x) && endsAt(x, argument)) break;
    return read[name](argument);
  });
const hashing = (k) => (a, b) => (a * (k + 2) + b) % 1009;

async function drain(pipeline) {
  const items = [];
  for await (const item of pipeline) items.push(item);
  return items;
}

export const terminals = {
  collect: bare('collect', (list) => list),
  toArray: bare('toArray', (list) => list),
  join: method(
    'join',
    (k) => [undefined, '', ' - '][k % 3],
    all((list, separator) => list.join(separator)),
  ),
  collectTyped: () => [(p) => p.collect(Uint16Array), (items) => Uint16Array.from(items)],
  collectSet: () => [(p) => p.collect(Set), (items) => new Set(items)],
  collectString: () => [(p) => p.collect(String), all((list) => list.join(''))],
  collectMap: sharing(
    (k) => (x) => [x % (k + 2), x],
    (p, pair) => p.map(pair).collect(Map),
    (items, pair) => new Map(loop.map(items, pair)),
  ),
  collectInto: () => [(p) => p.collectInto([-1]), all((list) => [-1, ...list])],
  partition: method(
    'partition',
    keyed,
    all((list, test) => [list.filter(test), list.filter((x) => !test(x))]),
  ),
  unzip: () => [
    (p) => p.map((x) => [x, `${x}`]).unzip(),
    all((list) => [list, list.map((x) => `${x}`)]),
  ],
  groupBy: method(
    'groupBy',
    keyed,
    all((list, keyOf) => new Map(groups(list, keyOf))),
  ),
  countBy: method(
    'countBy',
    keyed,
    all((list, keyOf) => new Map(groups(list, keyOf).map(([key, xs]) => [key, xs.length]))),
  ),
  reduce: method(
    'reduce',
    () => concat,
    all((list) => (list.length > 0 ? list.reduce(concat) : undefined)),
  ),
  reduceNotAssociative: method(
    'reduce',
    hashing,
    all((list, op) => (list.length > 0 ? list.reduce(op) : undefined)),
  ),
  reduceFromInitial: sharing(
    (k) => (list, x, index) => (list.push(x * k + index), list),
    (p, step) => p.reduce(step, []),
    all((list, step) => list.reduce(step, [])),
  ),
  fold: () => [
    (p) =>
      p.fold(
        () => [],
        (list, x) => (list.push(x), list),
        (a, b) => a.concat(b),
      ),
    all((list) => list),
  ],
  sum: bare('sum', (list) => list.reduce((a, b) => a + b, 0)),
  product: () => [
    (p) => p.map((x) => BigInt(x + 1)).product(),
    all((list) => (list.length > 0 ? list.reduce((a, x) => a * BigInt(x + 1), 1n) : 1)),
  ],
  count: bare('count', (list) => list.length),
  min: bare('min', (list) => best(list, (a, b) => a < b)),
  max: bare('max', (list) => best(list, (a, b) => a > b)),
  minBy: method(
    'minBy',
    (k) => (a, b) => (a % (k + 2)) - (b % (k + 2)),
    all((list, compare) => best(list, (a, b) => compare(a, b) < 0)),
  ),
  maxByKey: method(
    'maxByKey',
    keyed,
    all((list, keyOf) => best(list, (a, b) => keyOf(a) > keyOf(b))),
  ),
  first: () => [(p) => p.first(), loop.first],
  last: bare('last', (list) => list.at(-1)),
  nth: method(
    'nth',
    (k) => k * 3,
    (items, n) => loop.first(loop.pick(items, (index) => index === n)),
  ),
  find: method('find', matching, (items, test) => loop.first(loop.filter(items, test))),
  findLast: method(
    'findLast',
    matching,
    all((list, test) => list.findLast(test)),
  ),
  findMap: method(
    'findMap',
    (k) => (x) => (x % 23 === k ? x % 2 : undefined),
    (items, f) => loop.first(loop.filter(loop.map(items, f), (x) => x !== undefined)),
  ),
  position: method('position', matching, (items, test) => position(items, test)?.[0]),
  positionLast: method(
    'positionLast',
    matching,
    all((list, test) => orUndefined(list.findLastIndex(test))),
  ),
  any: method('any', matching, (items, test) => position(items, test) !== undefined),
  all: method(
    'all',
    (k) => (x) => x % 23 !== k,
    (items, test) => position(items, (x) => !test(x)) === undefined,
  ),
  some: searching('some', matching, (x, test) => test(x)),
  every: searching(
    'every',
    (k) => (x) => x % 23 !== k,
    (x, test) => !test(x),
  ),
  findIndex: searching('findIndex', matching, (x, test) => test(x)),
  includes: searching(
    'includes',
    (k) => k * 11,
    (x, value) => x === value,
  ),
  cmp: method('cmp', scrambled, (items, other) => {
    let count = 0;
    for (const x of items) {
      if (count === other.length) return 1;
      if (x !== other[count++]) return Math.sign(x - other[count - 1]);
    }
    return count < other.length ? -1 : 0;
  }),
  forAwait: () => [drain, all((list) => list)],
};
