import fc from 'fast-check';
import { err, ok, ParamsError, parSlice } from 'pariter';
import { mixed, reported, working } from '../support/threads.js';
import { eachPlace, forms, formsFor, places, typedForms, upTo } from './support.js';

function chunks(items, size) {
  const parts = [];
  for (let i = 0; i < items.length; i += size) parts.push(items.slice(i, i + size));
  return parts;
}
const rchunks = (items, size) => chunks(items.toReversed(), size).map((part) => part.reverse());
const ofSize = (parts, size) => parts.filter((part) => part.length === size);

function cutAfter(items, isLast) {
  const parts = [[]];
  items.forEach((item, i) => {
    parts.at(-1).push(item);
    if (isLast(item, i)) parts.push([]);
  });
  return parts;
}
const nonEmpty = (parts) => parts.filter((part) => part.length > 0);

const bySize = {
  chunks,
  rchunks,
  chunksExact: (items, size) => ofSize(chunks(items, size), size),
  rchunksExact: (items, size) => ofSize(rchunks(items, size), size),
  windows: (items, size) =>
    ofSize(
      items.map((_, i) => items.slice(i, i + size)),
      size,
    ),
};

const isZero = (x) => x === 0;
const byPredicate = {
  split: [isZero, (items) => cutAfter(items, isZero).map((part) => part.filter((x) => x !== 0))],
  splitInclusive: [isZero, (items) => nonEmpty(cutAfter(items, isZero))],
  chunkBy: [(a, b) => a <= b, (items) => nonEmpty(cutAfter(items, (x, i) => x > items[i + 1]))],
};

const numbers = fc.array(fc.nat(3), { maxLength: 12 });
const listed = (pipeline) => pipeline.map((part) => [...part]).collect();
/** Auto, and each size, so that a chunk ends at every place. */
const chunkSizes = (items) => upTo(items.length + 1);

describe.each([...eachPlace, ['mixed', places.auto]])('%s', (name, place) => {
  const share = name === 'mixed' ? mixed : (pipeline) => pipeline;
  const anyForm = fc.constantFrom(...formsFor(name).map(([, form]) => form));
  const numRuns = name === 'mixed' ? 4 : 15;

  test.each(Object.entries(bySize))('%s', async (method, expected) => {
    const sizes = fc.integer({ min: 1, max: 5 });
    const property = fc.asyncProperty(numbers, anyForm, sizes, async (items, form, size) => {
      const parts = share(place(parSlice(form(items)))[method](size));
      const wanted = expected(items, size);
      expect(parts.len()).toBe(wanted.length);
      for (const n of chunkSizes(wanted)) expect(await listed(parts.chunkSize(n))).toEqual(wanted);
      const odd = wanted.toReversed().filter((_, i) => i % 2 === 1);
      expect(await listed(parts.rev().skip(1).stepBy(2).chunkSize(2))).toEqual(odd);
    });
    await fc.assert(property, { seed: 1, numRuns });
  });

  test.each(Object.entries(byPredicate))('%s', async (method, [predicate, expected]) => {
    const property = fc.asyncProperty(numbers, anyForm, async (items, form) => {
      const parts = share(place(parSlice(form(items)))[method](predicate));
      for (const n of chunkSizes(items)) {
        expect(await listed(parts.chunkSize(n))).toEqual(expected(items));
      }
    });
    await fc.assert(property, { seed: 2, numRuns, examples: [[[], forms.array]] });
  });

  test('sub-arrays work with using and with failures', async () => {
    const slice = place(parSlice(upTo(60)));
    for (const parts of [slice.chunks(10), slice.splitInclusive((x) => x % 10 === 9)]) {
      const firsts = share(parts)
        .using(() => ({ limit: 30 }))
        .tryMap((part, { limit }) => (part[0] < limit ? ok(part[0]) : err(part[0])));
      expect(await firsts.collect()).toEqual(err(30));
      expect(await firsts.take(3).collect()).toEqual(ok([0, 10, 20]));
    }
  });

  test('a predicate that throws fails the run after the parts before it', async () => {
    const parts = place(parSlice([1, 0, 2, 0, 3, 9, 0])).split((x) => {
      if (x === 9) throw new RangeError('nine');
      return x === 0;
    });
    expect(await parts.take(2).collect()).toEqual([[1], [2]]);
    await expect(parts.collect()).rejects.toThrow('nine');
  });

  test("a sub-array holds the array's own objects", async () => {
    const records = upTo(20).map((id) => ({ id }));
    const pairs = place(parSlice(records)).chunks(2);
    const kept = await pairs.filter(([first]) => first.id > 3).collect();
    expect(kept.flat().map((record) => records.indexOf(record))).toEqual(upTo(20).slice(4));
  });

  test('a part of an unshared typed array is a view of it, whichever thread made it', async () => {
    const array = typedForms['part of a buffer'](upTo(20));
    const slice = place(parSlice(array));
    for (const parts of [slice.windows(3), slice.splitInclusive((x) => x % 4 === 3)]) {
      const views = await parts.filter((part) => part[0] > 3).collect();
      expect(views.length).toBeGreaterThan(3);
      for (const view of views) {
        expect(view.buffer).toBe(array.buffer);
        expect(view.byteOffset).toBe(array.byteOffset + 8 * view[0]);
      }
    }
  });
});

test.each(Object.entries(forms))(
  'the caller and a worker share the parts of: %s',
  async (_, form) => {
    const parts = mixed(places.auto(parSlice(form(upTo(2000)))).chunks(2));
    const { result, report } = await reported(parts, (p) => p.map(([a, b]) => b - a).sum());
    expect(result).toBe(1000);
    expect(working(report).length).toBeGreaterThan(1);
  },
);

test('remainder gives what the exact chunks leave', () => {
  const slice = parSlice([1, 2, 3, 4, 5]);
  expect(slice.chunksExact(3).remainder()).toEqual([4, 5]);
  expect(slice.rchunksExact(3).remainder()).toEqual([1, 2]);
  expect(slice.chunksExact(5).remainder()).toEqual([]);
  expect(slice.chunksExact(9).numThreads(1).remainder()).toEqual([1, 2, 3, 4, 5]);
  expect(
    parSlice(Uint8Array.of(1, 2, 3))
      .chunksExact(2)
      .remainder(),
  ).toEqual(Uint8Array.of(3));
});

test('each run sees the length that the array has then', async () => {
  const array = [1, 2];
  const pairs = parSlice(array).chunks(2);
  array.push(3);
  expect(await pairs.collect()).toEqual([[1, 2], [3]]);
});

test('bad arguments are refused at the call', () => {
  for (const source of ['text', new Set(), undefined, new DataView(new ArrayBuffer(1))]) {
    expect(() => parSlice(source)).toThrow(ParamsError);
  }
  const slice = parSlice(new Uint8Array(4));
  for (const method of [...Object.keys(bySize), 'chunksMut']) {
    for (const size of [0, -1, 1.5, NaN, '2', undefined]) {
      expect(() => slice[method](size)).toThrow(`${method}(n) must be`);
    }
  }
  for (const method of [...Object.keys(byPredicate), 'mapInPlace', 'sortBy', 'sortByKey']) {
    expect(() => slice[method](0)).toThrow(`The callback of ${method} must be a function`);
  }
});
