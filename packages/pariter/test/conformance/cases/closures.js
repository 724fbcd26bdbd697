import { fails, same, upTo } from '../assert.js';

const PRIMES = [2, 3, 5];
const isEven = (n) => n === 0 || isOdd(n - 1);

function isOdd(n) {
  return n !== 0 && isEven(n - 1);
}

class Shape {
  describe() {
    return `area ${this.area}`;
  }
}

class Square extends Shape {
  static unit = 1;

  constructor(side) {
    super();
    this.side = side;
  }

  get area() {
    return this.side ** 2 * Square.unit;
  }
}

/** Hides a constant from minifiers, which would otherwise write it into the callback. */
const opaque = (value) => JSON.parse(JSON.stringify(value));

export default [
  {
    name: 'native functions and standard globals need no capture',
    async run({ par }, on) {
      const roots = par(['4', '9']).map(Number).map(Math.sqrt);
      same(await on(roots.map((n) => JSON.stringify([n]))).collect(), ['[2]', '[3]']);
    },
  },
  {
    name: 'callbacks capture locals and module variables',
    needs: ['captures'],
    async run({ range }, on) {
      const [offset, name] = opaque([10, 'shadows a global']);
      const mapped = range(3).map((n) => `${PRIMES[n] + offset} ${name.length}`);
      same(await on(mapped).collect(), ['12 16', '13 16', '15 16']);
    },
  },
  {
    name: 'callbacks capture helpers that call each other, and imports',
    needs: ['captures'],
    async run({ range }, on) {
      const lengths = range(6)
        .filter(isOdd)
        .map((n) => upTo(n).length);
      same(await on(lengths).collect(), [1, 3, 5]);
    },
  },
  {
    name: 'callbacks capture classes, whose instances keep them',
    needs: ['captures'],
    async run({ range }, on) {
      const squares = await on(range(20).map((side) => new Square(side))).collect();
      same([squares[3] instanceof Square, squares[3].describe()], [true, 'area 9']);
    },
  },
  {
    name: 'generators, async functions and destructuring callbacks capture',
    needs: ['captures'],
    async run({ par }, on) {
      const step = opaque(100);
      const mapped = par([{ pair: [1] }])
        .map(({ pair: [a, b = 2] }) => a + b + step)
        .flatMap(function* (n) {
          yield* [n, n + step];
        })
        .mapAsync(async (n) => n + step);
      same(await on(mapped).collect(), [203, 303]);
    },
  },
  {
    name: 'captures are read when the terminal is called',
    needs: ['captures', 'threads'],
    async run({ range }) {
      let factor = 0;
      const scaled = range(100).map((n) => n * factor);
      const sums = [];
      while (++factor < 4) sums.push(scaled.offload().sum());
      same(await Promise.all(sums), [4950, 9900, 14_850]);
    },
  },
  {
    name: "callbacks use pariter's own exports",
    needs: ['captures'],
    async run({ range, ok, err }, on) {
      const checked = range(9).map((n) => (n < 5 ? ok(n) : err(n)));
      same(await on(checked.intoFallibleResult()).sum(), { ok: false, error: 5 });
    },
  },
  {
    name: 'a callback on a worker runs a pipeline of its own',
    needs: ['captures'],
    async run({ range }) {
      const nested = range(5).mapAsync((n) =>
        range(n)
          .map((m) => m * n)
          .sum(),
      );
      same(await nested.offload().collect(), [0, 0, 2, 9, 24]);
    },
  },
  {
    name: 'callbacks write to a captured shared array',
    needs: ['sharedMemory', 'captures'],
    async run({ range, sharedArray }, on) {
      const counts = sharedArray(Int32Array, 2);
      await on(range(101)).forEach((n) => void Atomics.add(counts, n % 2, 1));
      same([...counts], [51, 50]);
    },
  },
  {
    name: 'a write that would be lost is refused',
    needs: ['threads'],
    async run({ range }) {
      let total = 0;
      const seen = new Set();
      await fails(() => range(3).forEach((n) => void (total += n)), /^CaptureError: /);
      await fails(() => range(3).forEach((n) => void seen.add(n)), /^CaptureError: /);
      same([total, seen.size], [0, 0]);
    },
  },
  {
    name: 'everyThread sets up each thread',
    async run({ everyThread, range }, on) {
      await everyThread(() => void (globalThis.knownToThread = new WeakSet([Math])));
      same(
        await on(range(3))
          .filter(() => globalThis.knownToThread.has(Math))
          .count(),
        3,
      );
    },
  },
  {
    name: 'a write to an item reaches the original',
    async run({ par }, on) {
      const rows = [{ n: 1 }, { n: 2 }];
      await on(par(rows)).forEach((row, index) => (row.n *= index));
      same(rows, [{ n: 0 }, { n: 2 }]);
    },
  },
];
