import { fails, same, upTo } from '../assert.js';

export default [
  {
    name: 'map, filter and flatMap keep the order',
    async run({ range }, on) {
      const got = range(200)
        .map((n) => n * 3)
        .filter((n) => n % 2 === 0)
        .flatMap((n) => [n, -n - 1]);
      const expected = upTo(200)
        .map((n) => n * 3)
        .filter((n) => n % 2 === 0)
        .flatMap((n) => [n, -n - 1]);
      same(await on(got).collect(), expected);
    },
  },
  {
    name: 'filterMap drops null and undefined only',
    async run({ par }, on) {
      const kept = par([0, null, '', undefined, false]).filterMap((item) => item);
      same(await on(kept).collect(), [0, '', false]);
    },
  },
  {
    name: 'takeWhile and mapWhile stop at the first miss',
    async run({ range }, on) {
      same(await on(range(1e9).takeWhile((n) => n % 50 !== 40)).collect(), upTo(40));
      same(await on(range(100).mapWhile((n) => (n < 3 ? n : null))).collect(), [0, 1, 2]);
    },
  },
  {
    name: 'chain, flatten and cloned pass items on',
    async run({ par }, on) {
      const chained = par([[1], [], [2, 3]]).chain([[4]]);
      same(await on(chained.cloned().flatten()).collect(), [1, 2, 3, 4]);
    },
  },
  {
    name: 'indexed adaptors count the items that a filter leaves',
    async run({ range }, on) {
      const odd = range(60).filter((n) => n % 2 === 1);
      same(await on(odd.enumerate()).last(), [29, 59]);
      same(await on(odd.skip(2).stepBy(10)).collect(), [5, 25, 45]);
      same(await on(odd.rev().take(2)).collect(), [59, 57]);
      same(await on(odd.chunks(12).map((chunk) => chunk.length)).collect(), [12, 12, 6]);
      same([range(5).len(), odd.len()], [5, undefined]);
    },
  },
  {
    name: 'zip and interleave combine two sequences',
    async run({ par, range }, on) {
      const zipped = par(['a', 'b', 'c']).zip(range(2));
      same(await on(zipped.map(([letter, n]) => letter + n)).collect(), ['a0', 'b1']);
      same(await on(range(3).interleave([9])).collect(), [0, 9, 1, 2]);
      await fails(() => on(range(3).zipEq([1])).collect(), /zipEq/);
    },
  },
  {
    name: 'scan, foldChunks and cycle follow the loop',
    async run({ range }, on) {
      const triangular = upTo(40).map((n) => (n * (n + 1)) / 2);
      same(await on(range(40).scan((a, b) => a + b)).collect(), triangular);
      const sums = range(7).foldChunks(
        3,
        () => 0,
        (sum, n) => sum + n,
      );
      same(await on(sums).collect(), [3, 12, 6]);
      same(await on(range(2).cycle().take(5)).collect(), [0, 1, 0, 1, 0]);
    },
  },
  {
    name: 'using gives each thread a state that need not be cloneable',
    async run({ range }, on) {
      const encoded = range(30)
        .using(async () => new TextEncoder())
        .map((n, encoder) => encoder.encode(`é${n}`).length);
      same(await on(encoded).sum(), 110);
      const scaled = range(4)
        .usingClone({ by: 5 })
        .map((n, state) => n * state.by);
      same(await on(scaled).collect(), [0, 5, 10, 15]);
    },
  },
  {
    name: 'mapAsync awaits, and map refuses to',
    async run({ range }, on) {
      const awaited = range(30).mapAsync(async (n) => await Promise.resolve(n), { concurrency: 4 });
      same(await on(awaited).collect(), upTo(30));
      await fails(() => on(range(3).map(async (n) => n)).collect(), /mapAsync/);
    },
  },
];
