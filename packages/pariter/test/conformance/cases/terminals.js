import { same, upTo } from '../assert.js';

export default [
  {
    name: 'SIMD gives the bits of the JavaScript loop, wherever it is allowed',
    async run({ range }, on) {
      const curve = on(range(30_000))
        .map((n) => {
          let x = n / 7;
          for (let i = 0; i < (n & 7); i++) x = Math.sqrt(x) + ((Math.imul(n, i) >>> 3) % 5);
          return x;
        })
        .filter((x) => x > 2);
      same(await curve.simd(true).sum(), await curve.simd(false).sum());
      same(
        await curve.simd(true).collect(Float32Array),
        await curve.simd(false).collect(Float32Array),
      );
    },
  },
  {
    name: 'methods with the names of Array give its answers',
    async run({ range }, on) {
      const [numbers, array] = [on(range(300)), upTo(300)];
      same(
        await numbers
          .skipWhile((n) => n < 290)
          .drop(2)
          .join('|'),
        array.slice(292).join('|'),
      );
      same([await numbers.includes(299), await numbers.findIndex((n) => n < 0)], [true, -1]);
      same(await numbers.reduce((list, n) => [...list, n], []), await numbers.toArray());
      same(
        await numbers.reduce((a, b) => a + b * b),
        array.reduce((a, b) => a + b * b),
      );
    },
  },
  {
    name: 'collect builds every kind of collection',
    async run({ range }, on) {
      const thirds = on(range(30).map((n) => n % 3));
      const expected = upTo(30).map((n) => n % 3);
      same(await thirds.collect(Float64Array), Float64Array.from(expected));
      same(await thirds.collect(Set), new Set([0, 1, 2]));
      same(await thirds.map((n) => 'abc'[n]).collect(String), 'abc'.repeat(10));
      same(await thirds.map((n) => [n, -n]).collect(Map), new Map([0, 1, 2].map((n) => [n, -n])));
      same(await thirds.collectInto([7]), [7, ...expected]);
    },
  },
  {
    name: 'partition, unzip, groupBy and countBy keep the order',
    async run({ range }, on) {
      const numbers = on(range(20));
      same(await numbers.partition((n) => n < 9), [upTo(9), upTo(20).slice(9)]);
      same(await numbers.map((n) => [n, `${n}`]).unzip(), [upTo(20), upTo(20).map(String)]);
      const groups = await numbers.groupBy((n) => (n % 9 === 0 ? 'nines' : 'others'));
      same([[...groups.keys()], groups.get('nines')].flat(), ['nines', 'others', 0, 9, 18]);
      const counts = await numbers.countBy((n) => (n < 5 ? 'low' : 'high'));
      same(counts, new Map(Object.entries({ low: 5, high: 15 })));
    },
  },
  {
    name: 'reduce and fold need no commutative operator',
    async run({ range }, on) {
      const digits = on(range(100).map(String));
      same(await digits.reduce((a, b) => a + b), upTo(100).join(''));
      const folded = digits.fold(
        () => '',
        (text, digit) => text + digit,
        (a, b) => a + b,
      );
      same(await folded, upTo(100).join(''));
    },
  },
  {
    name: 'sums, products and extremes follow the loop',
    async run({ par, range }, on) {
      same(await on(range(1, 26).map(BigInt)).product(), 15511210043330985984000000n);
      same(await on(range(101)).sum(), 5050);
      same(await on(par([3, NaN, 5])).max(), NaN);
      same(await on(range(5, 50)).minByKey((n) => n % 10), 10);
      same(await on(range(5, 50)).maxBy((a, b) => (a % 10) - (b % 10)), 9);
      const none = on(range(0));
      same([await none.sum(), await none.product(), await none.min()], [0, 1, undefined]);
    },
  },
  {
    name: 'a float sum has the same bits under every setting',
    async run({ range }, on) {
      const terms = range(1, 5000).map((n) => Math.sin(n) / n);
      same(await on(terms).sum(), await terms.chunkSize(1000).sum());
    },
  },
  {
    name: 'searches end early, with the first match',
    async run({ range }, on) {
      const endless = on(range(2 ** 45));
      same(await endless.find((n) => n > 0 && n % 31 === 0), 31);
      same(await endless.findMap((n) => (n > 20 ? `#${n}` : null)), '#21');
      same(await endless.position((n) => n * n > 400), 21);
      same(await endless.findAny((n) => n === 77), 77);
      same([await endless.any((n) => n > 9), await endless.all((n) => n < 9)], [true, false]);
      same(await on(range(50)).findLast((n) => n % 20 === 0), 40);
      same([await on(range(50)).nth(12), await on(range(50)).find((n) => n < 0)], [12, undefined]);
    },
  },
  {
    name: 'sequences compare lexicographically',
    async run({ par, range }, on) {
      const numbers = on(range(30));
      same([await numbers.eq(upTo(30)), await numbers.lt([0, 2])], [true, true]);
      same([await numbers.cmp(range(29)), await on(par([NaN])).partialCmp([1])], [1, undefined]);
    },
  },
  {
    name: 'for await gives results in order, and break stops the work',
    async run({ range }, on) {
      const seen = [];
      for await (const n of on(range(2 ** 45).map((n) => n * 2))) {
        if (seen.push(n / 2) === 100) break;
      }
      same(seen, upTo(100));
    },
  },
];
