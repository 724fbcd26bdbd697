import { fails, same, upTo } from '../assert.js';

export default [
  {
    name: 'arrays, typed arrays, Sets and Maps are sources',
    async run({ par }, on) {
      const doubled = (source) => on(par(source).map((n) => n * 2)).collect();
      const expected = upTo(50).map((n) => n * 2);
      same(await doubled(upTo(50)), expected);
      same(await doubled(Float64Array.from(upTo(50))), expected);
      same(await doubled(new Set(upTo(50))), expected);
      same(await doubled([]), []);
      const prices = new Map(Object.entries({ tea: 2, cake: 3 }));
      same(await on(par(prices).map(([key, n]) => key + n)).collect(), ['tea2', 'cake3']);
    },
  },
  {
    name: 'range and repeat are sources',
    async run({ range, repeat }, on) {
      same(await on(range(10, 0, -3)).collect(), [10, 7, 4, 1]);
      same(await on(range(2 ** 40).skip(2 ** 33)).first(), 2 ** 33);
      same(await on(repeat('ab', 20).map((text) => text.length)).sum(), 40);
    },
  },
  {
    name: 'an endless iterator is closed on early exit',
    async run({ par }, on) {
      let closed = false;
      function* naturals() {
        try {
          for (let n = 0; ; n++) yield n;
        } finally {
          closed = true;
        }
      }
      const found = par(naturals()).filter((n) => n % 10 === 3);
      same(await on(found.take(3)).collect(), [3, 13, 23]);
      same(closed, true);
    },
  },
  {
    name: 'async iterables and web streams are sources',
    async run({ par }, on) {
      async function* slowly() {
        yield* upTo(30);
      }
      same(await on(par(slowly()).map((n) => n + 1)).sum(), 465);
      const stream = new ReadableStream({
        start(controller) {
          for (const word of ['a', 'bb', 'ccc']) controller.enqueue(word);
          controller.close();
        },
      });
      same(await on(par(stream).map((word) => word.length)).collect(), [1, 2, 3]);
    },
  },
  {
    name: 'a bare string is refused',
    run: ({ par }) => fails(() => par('text'), /parString/),
  },
  {
    name: 'parSlice gives sub-arrays',
    async run({ parSlice }, on) {
      const slice = parSlice([1, 2, 0, 3, 4]);
      const joined = (parts) => on(parts.map((part) => part.join(''))).collect();
      same(await joined(slice.chunks(2)), ['12', '03', '4']);
      same(await joined(slice.rchunksExact(2)), ['34', '20']);
      same(await joined(slice.windows(4)), ['1203', '2034']);
      same(await joined(slice.split((n) => n === 0)), ['12', '34']);
      same(await joined(slice.chunkBy((a, b) => a < b)), ['12', '034']);
      same(slice.chunksExact(2).remainder(), [4]);
    },
  },
  {
    name: 'parSlice changes an array in place',
    async run({ parSlice }) {
      const numbers = Float64Array.from(upTo(500), (n) => (n * 37) % 500);
      await parSlice(numbers).sort();
      await parSlice(numbers).mapInPlace((n) => n + 1);
      same(
        numbers,
        Float64Array.from(upTo(500), (n) => n + 1),
      );
      const words = ['pear', 'fig', 'plum', 'yam'];
      await parSlice(words).sortByKey((word) => word.length);
      same(words, ['fig', 'yam', 'pear', 'plum']);
    },
  },
  {
    name: 'chunksMut gives writable views',
    async run({ parSlice }, on) {
      const cells = new Int32Array(40);
      await on(parSlice(cells).chunksMut(4).enumerate()).forEach(([row, view]) => {
        view.fill(row);
      });
      same(
        cells,
        Int32Array.from(upTo(40), (n) => n >> 2),
      );
    },
  },
  {
    name: 'parString splits text',
    async run({ parString }, on) {
      const text = 'naïve 🦀 crab,\r\nsecond  line,,\nend\n';
      same(await on(parString(text).chars()).collect(), [...text]);
      same(await on(parString(text).lines()).collect(), [
        'naïve 🦀 crab,',
        'second  line,,',
        'end',
      ]);
      same(await on(parString(text).split(',')).collect(), text.split(','));
      same(await on(parString(text).splitWhitespace()).count(), 6);
      same(await on(parString(text).bytes()).collect(), [...new TextEncoder().encode(text)]);
      same(await on(parString('aaaaa').matchIndices('aa')).count(), 2);
    },
  },
  {
    name: 'parRecursive walks a tree breadth-first',
    async run({ parRecursive }, on) {
      const tree = parRecursive([1], (n) => (n < 32 ? [2 * n, 2 * n + 1] : []));
      same(await on(tree).collect(), upTo(64).slice(1));
    },
  },
  {
    name: 'dynQueue takes items while it runs',
    async run({ dynQueue }, on) {
      const counted = dynQueue([20, 30]).map(([handle, n]) => {
        if (n > 1) handle.enqueue(n - 1);
        return n;
      });
      same(await on(counted).sum(), 210 + 465);
    },
  },
  {
    name: 'a shared array is a source',
    needs: ['sharedMemory'],
    async run({ par, sharedArray }, on) {
      same(await on(par(sharedArray(Int32Array, upTo(100))).map((n) => n * 2)).sum(), 9900);
    },
  },
];
