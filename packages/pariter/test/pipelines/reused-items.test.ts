// A source may fill one object again for each item, which reading ahead would overwrite.
import { par } from 'pariter';

const numbers = Array.from({ length: 500 }, (_, n) => n);

function source(isAsync) {
  const seen = { isClosed: false };
  function* rows() {
    const row = { n: 0 };
    try {
      for (row.n of numbers) yield row;
    } finally {
      seen.isClosed = true;
    }
  }
  async function* later() {
    yield* rows();
  }
  return [par(isAsync ? later() : rows()), seen];
}

describe.each([false, true])('async: %s', (isAsync) => {
  test('each item runs before the next is read', async () => {
    const [rows] = source(isAsync);
    expect(
      await rows
        .sequentialFallback()
        .chunkSize(50)
        .map((row) => row.n)
        .collect(),
    ).toEqual(numbers);
  });

  test.each([
    ['offloaded', (rows) => rows.map((row) => row.n).offload()],
    ['with an async step', (rows) => rows.mapAsync(async (row) => row.n)],
  ])('%s, the run fails and closes its source', async (_name, steps) => {
    const [rows, seen] = source(isAsync);
    await expect(steps(rows).collect()).rejects.toThrow(/Yield a new object/);
    expect(seen.isClosed).toBe(true);
  });
});

test('an object that is given again unchanged is an ordinary item', async () => {
  const row = { n: 2 };
  function* rows() {
    for (let n = 0; n < 500; n++) yield row;
  }
  expect(
    await par(rows())
      .map(({ n }) => n)
      .offload()
      .sum(),
  ).toBe(1000);
});
