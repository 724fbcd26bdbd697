// A source or a reader that changes what a callback reads. Large runs of such programs are in `written.js`.
import { createPool, par, range } from 'pariter';
import { testRandomPipelines } from '../support/random-pipelines.js';

test("a small run's items see what the loop's body has added", async () => {
  const seen = new Set();
  const fresh = par([1, 2, 1, 3, 2, 3, 4]).filter((n) => !seen.has(n));
  const found = [];
  for await (const n of fresh) found.push(seen.add(n) && n);
  expect(found).toEqual([1, 2, 3, 4]);
});

test('so do those of every later run of that pipeline', async () => {
  for (let round = 0; round < 50; round++) {
    const best = { score: 0 };
    const records = await par([3, 1, 4, 1, 5, 2, 9, 6])
      .filter((score) => score > best.score)
      .reduce((all, score) => [...all, (best.score = score)], []);
    expect(records).toEqual([3, 4, 5, 9]);
  }
});

test('a change that comes only after items have run ahead is reported', async () => {
  const limits = [0];
  let decision;
  function* numbers() {
    for (let n = 0; n < 1000; n++) {
      if (n === 500) limits.push(n);
      yield n;
    }
  }
  const lengths = await par(numbers())
    .map(() => limits.length)
    .onReport((report) => (decision = report.decision))
    .sequentialFallback()
    .collect();
  expect(lengths).toHaveLength(1000);
  expect(decision).toMatch(/reads `limits`.*Some items had run ahead/);
});

test("a variable that the loop's body assigns to keeps the value that it had at the call", async () => {
  let factor = 2;
  const products = [];
  for await (const product of range(100).map((n) => n * factor)) factor = products.push(product);
  expect(products).toEqual(Array.from({ length: 100 }, (_, n) => 2 * n));
});

describe('with every position in its turn', () => {
  const pool = createPool({ threads: 2 });
  afterAll(() => pool.terminate());

  /** An identity step that reads what a generator beside the source changes. */
  function inTurn(pipeline) {
    const turns = new Set();
    function* counting() {
      for (;;) yield turns.add(turns.size).size - 1;
    }
    const pass = ([item, turn]) => (turns.has(turn) ? item : NaN);
    return pipeline.zip(counting()).map(pass).sequentialFallback();
  }

  testRandomPipelines(() => pool, inTurn, 150);
});
