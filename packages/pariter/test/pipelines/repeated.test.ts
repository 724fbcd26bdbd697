// A small pipeline of trivial callbacks takes a shorter way once it has run many times.
import { createPool, par, PoolClosedError, range, TransferError } from 'pariter';

const CALLS = 200;
const numbers = Array.from({ length: 2500 }, (_, i) => i / 7);

async function lastOf(run) {
  for (let call = 0; call < CALLS; call++) await run(call);
  return run(CALLS);
}

test.each([
  ['sum', (items, k) => items.map((x) => x * k).sum()],
  ['collect', (items, k) => items.filter((x) => x > k).collect()],
  ['a typed collect', (items, k) => items.map((x, i) => x + i + k).collect(Float32Array)],
  ['find', (items, k) => items.find((x) => x > k)],
  ['reduce', (items, k) => items.filter((x) => x > k * 2).reduce((a, b) => (a > b ? a : b))],
  [
    'fold',
    (items, k) =>
      items
        .filter((x) => x > k * 2)
        .fold(
          () => 0,
          (n) => n + 1,
          (a, b) => a + b,
        ),
  ],
  [
    'zip',
    (items, k) =>
      items
        .zip(range(k))
        .map(([a, b]) => a * b)
        .max(),
  ],
  ['takeWhile', (items, k) => items.takeWhile((x) => x < k).count()],
  [
    'a failure',
    (items, k) =>
      items
        .map((x) => (x > k ? { ok: false, error: x } : { ok: true, value: x }))
        .intoFallibleResult()
        .collect(),
  ],
])('every call of %s gives what one thread gives', async (_, run) => {
  const expected = [];
  for (let k = 0; k < CALLS; k++) expected.push(await run(par(numbers).numThreads(1), k));
  const actual = [];
  for (let k = 0; k < CALLS; k++) actual.push(await run(par(numbers), k));
  expect(actual).toEqual(expected);
});

test('a late call still rejects with what its callback throws', async () => {
  const run = (call) =>
    par([call < CALLS ? { n: 1 } : null])
      .map((row) => row.n)
      .sum();
  await expect(lastOf(run)).rejects.toThrow(TypeError);
});

test('a late call still refuses an item that could not cross', async () => {
  const item = (call) => par([call < CALLS ? {} : new WeakMap()]).count();
  await expect(lastOf(item)).rejects.toThrow(TransferError);
});

test('a late call is still refused by a pool that is closed', async () => {
  const pool = createPool();
  const run = () =>
    pool.install(() =>
      par(numbers)
        .map((x) => x + 1)
        .sum(),
    );
  await lastOf(run);
  await pool.shutdown();
  await expect(run()).rejects.toThrow(PoolClosedError);
});
