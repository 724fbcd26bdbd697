import { par, parSlice, range, sharedArray } from 'pariter';
import {
  ARRAYS,
  arrayFrom,
  capturesFrom,
  closuresOf,
  generator,
  programFrom,
} from '../../../simd/test/generate.js';
import { failure, runners, testPool } from '../pool/support.js';
import { printed } from '../process/support.js';
import { reported, working } from '../support/threads.js';

const upTo = (n) => Array.from({ length: n }, (_, i) => i);
/** Typed arrays as lists, which tell -0 from 0. An error as its text. */
const outcomeOf = (promise) =>
  promise.then((value) => (value?.length === undefined ? value : [...value]), String);

const terminals = {
  sum: (p) => p.sum(),
  count: (p) => p.count(),
  min: (p) => p.min(),
  max: (p) => p.max(),
  collect: (p, type) => p.collect(type),
};

describe.each([
  ['the caller', (p) => p],
  ['workers', (p) => p.offload()],
])('on %s', (_name, on) => {
  // For a longer search: FUZZ_RUNS=20000 pnpm test pipelines/simd
  const runs = +(process.env.FUZZ_RUNS ?? 150);

  test(
    'generated pipelines give the bits of the JavaScript loop',
    async () => {
      let withSimd = 0;
      for (let seed = 0; seed < runs; seed++) {
        const random = generator(seed);
        const { map, filter } = closuresOf(programFrom(random))(capturesFrom(random));
        const length = random(3) ? random(3000) : random(20_000);
        const values = arrayFrom(random, length);
        const kind = Object.keys(terminals)[random(6)] ?? 'mapInPlace';
        const [type, isShared, isRange, hasFilter] = [
          ARRAYS[random(ARRAYS.length)],
          random(2),
          !random(3),
          random(2),
        ];
        const chunkSize = random(2) * (1 + random(5000));
        const run = (simd, report) => {
          const items = isShared ? sharedArray(values.constructor, values) : values.slice();
          const set = (p) => on(p).chunkSize(chunkSize).simd(simd).onReport(report);
          if (kind === 'mapInPlace') return set(parSlice(items)).mapInPlace(map);
          const mapped = set(isRange ? range(-7.5, length) : par(items)).map(map);
          return terminals[kind](hasFilter ? mapped.filter(filter) : mapped, type);
        };
        const actual = await outcomeOf(run(true, ({ simd }) => (withSimd += simd.items > 0)));
        expect({ seed, outcome: actual }).toEqual({
          seed,
          outcome: await outcomeOf(run(false, () => {})),
        });
      }
      expect(withSimd).toBeGreaterThan(runs / 2);
    },
    120_000 + 100 * runs,
  );

  test('of 0 and -0 the first is the extreme, and NaN wins', async () => {
    for (const zeros of [
      [0, -0],
      [-0, 0],
    ]) {
      const values = Float64Array.from([5, 5, 5, zeros[0], ...Array(9000).fill(zeros[1])]);
      expect(await on(par(values)).simd(true).min()).toBe(zeros[0]);
      expect(
        await on(par(values))
          .map((x) => -x)
          .simd(true)
          .max(),
      ).toBe(-zeros[0]);
      expect(
        await on(par(values.fill(NaN, 8999)))
          .simd(true)
          .min(),
      ).toBe(NaN);
    }
    expect(
      await on(range(99))
        .filter((n) => n < 0)
        .simd(true)
        .max(),
    ).toBeUndefined();
  });

  test('a throw comes from the item at which a loop throws, after the writes before it', async () => {
    const values = sharedArray(Int32Array, upTo(500));
    const double = (n) => {
      if (n >= 300) throw new RangeError(`at ${n}`);
      return n * 2;
    };
    await expect(
      on(parSlice(values)).numThreads(2).chunkSize(500).simd(true).mapInPlace(double),
    ).rejects.toThrow('at 300');
    expect([values[299], values[300]]).toEqual([598, 300]);
  });

  test('helpers, objects and arrays are read as they were at the call, by runs side by side', async () => {
    const { floor } = Math;
    const weigh = ({ weights, bias }, n) => floor(weights[n % weights.length] * n) + bias;
    const models = upTo(4).map((bias) => ({
      bias,
      weights: bias % 2 ? [0.5, bias] : Float32Array.of(bias, 2, 3),
    }));
    const runs = models.map((model) =>
      reported(
        on(range(3e6))
          .map((n) => weigh(model, n))
          .simd(true),
        (p) => p.sum(),
      ),
    );
    for (const [index, { result, report }] of (await Promise.all(runs)).entries()) {
      expect(result).toBe(
        await range(3e6)
          .map((n) => weigh(models[index], n))
          .numThreads(1)
          .sum(),
      );
      expect(report.simd.items).toBe(3e6);
    }
  });

  test('a run can be cancelled, and tells of its progress', async () => {
    const controller = new AbortController();
    const endless = on(range(2 ** 50))
      .map((n) => n % 3)
      .simd(true)
      .withSignal(controller.signal);
    const { result, report } = await reported(
      endless.onProgress(({ done }) => done > 1e7 && controller.abort()),
      (p) => failure(p.sum()),
    );
    expect([result, report.simd.items > 1e7]).toEqual([controller.signal.reason, true]);
  });
});

function hash(n) {
  for (let round = 0; round < 200; round++) n = Math.imul(n ^ (n >>> 15), 0x2c1b3c6d) ^ round;
  return n / 7;
}

test.each(runners)(
  'a long run turns to SIMD by itself, on the caller and on workers: %s',
  async (_name, runner) => {
    const pool = testPool({ runner });
    await pool.broadcast(() => {});
    const pipeline = range(3e6).map(hash).withPool(pool);
    const { result, report } = await reported(pipeline, (p) => p.sum());
    expect(working(report).length).toBeGreaterThan(1);
    expect(report.simd).toEqual({
      items: expect.any(Number),
      reason: 'The callbacks ran as WebAssembly SIMD.',
    });
    expect(report.simd.items).toBeGreaterThan(
      Math.max(...report.threads.map(({ items }) => items)),
    );
    expect(result).toBe(await pipeline.simd(false).sum());
  },
);

const table = new Float64Array(100);
test.each([
  ['numThreads(1)', (on) => on(range(99)).simd(true).numThreads(1).sum()],
  ['simd(false)', (on) => on(range(99)).simd(false).sum()],
  [
    'too short',
    (on) =>
      on(range(99))
        .map((n) => n + 1)
        .sum(),
  ],
  [
    '`Math.sin`',
    (on) =>
      on(range(99))
        .map((n) => Math.sin(n))
        .simd(true)
        .sum(),
  ],
  ['neither a range nor a typed array', (on) => on(par([1])).sum()],
  ['a step other than', (on) => on(range(99)).rev().sum()],
  ['a terminal other than', (on) => on(range(99)).collect()],
  [
    'the state of using',
    (on) =>
      on(range(99))
        .using(() => 1)
        .map((n, one) => n + one)
        .sum(),
  ],
  [
    'the array that it changes',
    (on) =>
      on(parSlice(table))
        .offload()
        .simd(true)
        .mapInPlace((x) => x + table[0]),
  ],
])('the report says that JavaScript ran because of %s', async (reason, run) => {
  let report;
  await run((p) => p.onReport((given) => (report = given)));
  expect(report.simd).toEqual({ items: 0, reason: expect.stringContaining(reason) });
});

test('a replaced function of Math is not taken for the built-in', async () => {
  const main = `Math.abs = (x) => -7;
    print(await p.range(99).map((n) => Math.abs(n)).simd(true).sum());`;
  expect(await printed(main)).toEqual([-693]);
});

test.each([
  ['no WebAssembly', 'delete globalThis.WebAssembly;'],
  [
    'one that refuses the code',
    'WebAssembly.Module = class { constructor() { throw new WebAssembly.CompileError(); } };',
  ],
])('a platform with %s takes the JavaScript loop', async (_what, setUp) => {
  const main = `${setUp} let simd;
    print(await p.range(99).map((n) => n * 2).simd(true).onReport((report) => ({ simd } = report)).sum(), simd.items, /WebAssembly/.test(simd.reason));`;
  expect(await printed(main)).toEqual([9702, 0, true]);
});

test('after a long run, short ones of the same text go back to the JavaScript loop', async () => {
  const [long, short] = await printed(`
    const mix = (n, rounds) => { for (let i = 0; i < rounds; i++) n = Math.imul(n ^ i, 31); return n; };
    async function reasonAfter(runs, rounds) {
      let reason;
      for (let run = 0; run < runs; run++)
        await p.range(2000).map((n) => mix(n, rounds)).onReport(({ simd }) => (reason = simd.reason)).sum();
      return reason;
    }
    print(await reasonAfter(4, 20000), await reasonAfter(300, 0));`);
  expect(long).toMatch(/ran as WebAssembly SIMD/);
  expect(short).toMatch(/too short/);
});
