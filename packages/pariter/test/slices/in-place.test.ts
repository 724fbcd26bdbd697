import fc from 'fast-check';
import { err, ok, parSlice, TransferError } from 'pariter';
import { mixed, reported, working } from '../support/threads.js';
import { eachPlace, forms, formsFor, meeting, places, typedForms, upTo } from './support.js';

const numbers = fc.array(fc.nat(99), { maxLength: 12 });

describe.each(eachPlace)('mapInPlace, %s', (name, place) => {
  test.each(formsFor(name))('replaces each item once: %s', async (_, form) => {
    const property = fc.asyncProperty(numbers, async (items) => {
      for (const chunkSize of upTo(items.length + 1)) {
        const array = form(items);
        const slice = place(parSlice(array)).chunkSize(chunkSize);
        expect(await slice.mapInPlace((x) => 2 * x + 1)).toBe(array);
        expect([...array]).toEqual(items.map((x) => 2 * x + 1));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 10 });
  });

  test('takes records, bigints and a Buffer', async () => {
    const mapped = (array, f) => place(parSlice(array)).chunkSize(1).mapInPlace(f);
    expect(await mapped([{ n: 1 }, { n: 2 }], ({ n }) => ({ n: -n }))).toEqual([
      { n: -1 },
      { n: -2 },
    ]);
    expect([...(await mapped(BigInt64Array.of(1n, 2n), (x) => x << 60n))]).toEqual([
      1n << 60n,
      2n << 60n,
    ]);
    expect(String(await mapped(Buffer.from('abc'), (byte) => byte - 32))).toBe('ABC');
  });

  test.each(formsFor(name))('after a throw, earlier items are replaced: %s', async (_, form) => {
    const array = form(upTo(300));
    const run = place(parSlice(array)).mapInPlace((x) => {
      if (x === 200) throw new RangeError('too large');
      return x + 1000;
    });
    await expect(run).rejects.toThrow('too large');
    expect([...array.slice(0, 201)]).toEqual([...upTo(200).map((x) => x + 1000), 200]);
    expect([...array].map((x) => x % 1000)).toEqual(upTo(300));
  });
});

test.each(Object.entries(forms))(
  'mapInPlace is shared by caller and worker: %s',
  async (_, form) => {
    const [array, meet] = [form(upTo(5000)), meeting()];
    const { report } = await reported(places.auto(parSlice(array)), (slice) =>
      slice.mapInPlace((x) => (meet(), x + 1)),
    );
    expect([...array]).toEqual(upTo(5000).map((x) => x + 1));
    expect(working(report).length).toBeGreaterThan(1);
  },
);

test('a result that could not cross is refused on a small array too', async () => {
  await expect(parSlice([1]).mapInPlace(() => new WeakMap())).rejects.toThrow(TransferError);
});

test('a frozen array, and chunksMut of a plain one, are refused', () => {
  const frozen = parSlice(Object.freeze([2, 1]));
  expect(() => frozen.mapInPlace((x) => x)).toThrow('frozen');
  expect(() => frozen.sort()).toThrow('frozen');
  expect(() => parSlice([1]).chunksMut(1)).toThrow('Use mapInPlace');
});

/** Adding, unlike setting, shows a chunk that was written twice or came back stale. */
function addTo(row, amount) {
  for (let i = 0; i < row.length; i++) row[i] += amount;
}

describe.each([...eachPlace, ['mixed', places.auto]])('chunksMut, %s', (name, place) => {
  const rowsOf = (array, size) => {
    const rows = place(parSlice(array)).chunksMut(size);
    return name === 'mixed' ? mixed(rows) : rows;
  };

  describe.each(formsFor(name, typedForms))('%s', (formName, form) => {
    test('keeps what callbacks write', async () => {
      const sizes = fc.integer({ min: 1, max: 4 });
      const property = fc.asyncProperty(numbers, sizes, async (items, size) => {
        for (const chunkSize of upTo(Math.ceil(items.length / size) + 1)) {
          const array = form(items);
          await rowsOf(array, size)
            .enumerate()
            .chunkSize(chunkSize)
            .forEach(([y, row]) => addTo(row, y + 1));
          expect([...array]).toEqual(items.map((x, i) => x + Math.floor(i / size) + 1));
        }
      });
      await fc.assert(property, { seed: 2, numRuns: name === 'mixed' ? 3 : 8 });
    });

    test('forEach may write to its item, with using, in any order and in part', async () => {
      const array = form(Array(40).fill(0));
      await rowsOf(array, 2)
        .rev()
        .stepBy(2)
        .using(() => ({ amount: 7 }))
        .forEach((row, { amount }) => void (row[0] += amount));
      expect([...array]).toEqual(upTo(40).map((i) => (i % 4 === 2 ? 7 : 0)));
    });

    test('two arrays are written side by side', async () => {
      const [a, b] = [form(upTo(30)), new Uint8Array(10)];
      await rowsOf(a, 3)
        .zip(parSlice(b).chunksMut(1))
        .forEach(([left, right]) => {
          right[0] = left[2];
          left.reverse();
        });
      expect([...b]).toEqual(upTo(10).map((i) => 3 * i + 2));
      expect([...a]).toEqual(upTo(10).flatMap((i) => [3 * i + 2, 3 * i + 1, 3 * i]));
    });

    test('what is written after an await is kept', async () => {
      const array = form(upTo(40));
      const write = async (row) => {
        for (let turns = 4 - (row[0] % 5); turns > 0; turns--) await new Promise(setImmediate);
        row[1] += 100;
      };
      await rowsOf(array, 2).chunkSize(10).forEachAsync(write, { concurrency: 4 });
      expect([...array]).toEqual(upTo(40).map((i) => i + 100 * (i % 2)));
    });

    test('what was written before a failure is kept', async () => {
      const array = form(upTo(100));
      const outcome = await rowsOf(array, 2)
        .tryMap((row) => (row[0] === 60 ? err('sixty') : ok(addTo(row, 1000))))
        .count();
      expect(outcome).toEqual(err('sixty'));
      expect([...array.slice(0, 62)]).toEqual([...upTo(60).map((x) => x + 1000), 60, 61]);
    });

    test('a view that comes out of the pipeline still writes to the array', async () => {
      const array = form(upTo(40));
      const wrapped = rowsOf(array, 4).map((row) => ({ row }));
      for await (const { row } of wrapped) addTo(row, 100);
      expect([...array]).toEqual(upTo(40).map((x) => x + 100));
    });

    test('no write is lost after a step that waits for items in order', async () => {
      const array = form(upTo(40));
      const run = rowsOf(array, 2)
        .takeWhile((row) => row[0] < 20)
        .forEach((row) => addTo(row, 100));
      if (name.startsWith('offloaded') && formName !== 'shared') {
        await expect(run).rejects.toThrow('make the array with sharedArray');
        expect([...array]).toEqual(upTo(40));
      } else {
        await run;
        expect([...array]).toEqual(upTo(40).map((x) => (x < 20 ? x + 100 : x)));
      }
    });
  });
});

test.each(Object.entries(typedForms))(
  'chunksMut is shared by caller and worker: %s',
  async (_, form) => {
    const array = form(upTo(4000));
    const rows = mixed(places.auto(parSlice(array)).chunksMut(4));
    const { report } = await reported(rows, (p) => p.forEach((row) => addTo(row, 1)));
    expect([...array]).toEqual(upTo(4000).map((x) => x + 1));
    expect(working(report).length).toBeGreaterThan(1);
  },
);

test.each(eachPlace)('chunks in the place of chunksMut loses no write: %s', async (_, place) => {
  for (const array of [new Float64Array(21), Buffer.alloc(21)]) {
    await place(parSlice(array))
      .rchunks(2)
      .enumerate()
      .forEach(([n, view]) => view.fill(n % 2));
    expect([...array]).toEqual(upTo(21).map((i) => ((20 - i) >> 1) % 2));
  }
});

describe('a callback that captures the array which it changes', () => {
  const slowly = (x) => {
    for (const end = performance.now() + 0.2; performance.now() < end;);
    return x;
  };
  const runningSum = Array.from({ length: 2000 }, (_, i) => i + 1);

  test.each([
    ['itself', (array) => array],
    ['through a second view', (array) => array.subarray(0)],
  ])('sees its earlier writes: %s', async (_name, viewOf) => {
    const array = new Float64Array(2000).fill(1);
    const view = viewOf(array);
    const { report } = await reported(parSlice(array).sequentialFallback(), (slice) =>
      slice.mapInPlace((x, i) => slowly(x) + (view[i - 1] ?? 0)),
    );
    expect([...array]).toEqual(runningSum);
    expect(report.decision).toMatch(/captures the array that the run changes in place/);
  });

  test('keeps its threads if it only reads the length', async () => {
    const array = new Float64Array(2000).fill(1);
    const { report } = await reported(parSlice(array), (slice) =>
      slice.mapInPlace((x) => slowly(x) * array.length),
    );
    expect(array).toEqual(new Float64Array(2000).fill(2000));
    expect(report.decision).toMatch(/^Used/);
  });
});
