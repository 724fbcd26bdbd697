// A write to an item reaches the original, on whichever thread it is made.
import fc from 'fast-check';
import lodash from 'lodash';
import { par, parRecursive } from 'pariter';
import { eachMode, reported, working } from '../support/threads.js';

class Counter {
  #count = 0;
  bump(by) {
    this.#count += by;
  }
  get count() {
    return this.#count;
  }
}

const { assign } = Object;
const makeRows = (length) =>
  Array.from({ length }, (_, id) => ({
    id,
    old: true,
    list: [3, id, 1],
    inner: { tags: new Set([id]), byId: new Map([[id, id]]) },
    bytes: Uint8Array.of(1, 2),
    date: new Date(id),
    counter: new Counter(),
  }));
/** Shows the order of keys and entries, and private fields. */
const view = (rows) =>
  rows.map((row) => [Object.entries(row), [...row.inner.byId], row.counter.count]);

const writes = {
  'a new key': (row) => (row.total = row.id * 2),
  'a new object': (row) => (row.extra = { of: row.inner }),
  'a deleted key': (row) => delete row.old,
  'a key that moves to the end': (row) => (delete row.id, (row.id = row.list.length)),
  'an array': (row) => row.list.sort((a, b) => a - b).pop(),
  'a hole': (row) => (row.list[5] = 1),
  'a set': (row) => row.inner.tags.add('new'),
  'a map': (row) => (row.inner.byId.delete(row.id), row.inner.byId.set('a', 1).size),
  bytes: (row) => (row.bytes[1] += row.id),
  'a date': (row) => row.date.setUTCFullYear(2001),
  'its own method': (row) => row.counter.bump(row.id),
  'a package': (row) => void lodash.set(row, 'inner.deep.value', row.id),
};

describe.each(eachMode)('%s', (_, mode) => {
  test('any writes leave the items as a loop does', () =>
    fc.assert(
      fc.asyncProperty(
        fc.shuffledSubarray(Object.keys(writes), { minLength: 1, maxLength: 4 }),
        fc.constantFrom(1, 7, 150),
        async (names, length) => {
          const [rows, expected] = [makeRows(length), makeRows(length)];
          const steps = names.map((name) => writes[name]);
          await steps.reduce((pipeline, step) => pipeline.inspect(step), mode(par(rows))).count();
          for (const row of expected) for (const step of steps) step(row);
          expect(view(rows)).toEqual(view(expected));
        },
      ),
      { seed: 12, numRuns: 25 },
    ));

  test('map gives back the originals, with what it put into them', async () => {
    const rows = makeRows(150);
    const results = await mode(par(rows))
      .map((row) => {
        row.extra = { id: row.id };
        return [row, row.extra];
      })
      .collect();
    expect(results.every(([row, extra], at) => row === rows[at] && extra === row.extra)).toBe(true);
  });

  test.each([
    (row) => (new DataView(row.bytes.buffer, row.bytes.byteOffset).setUint8(0, 9), row),
    (row) => (new TextEncoder().encodeInto('a', row.bytes), row),
    (row) => assign(row, { id: -1 }),
    (row) => ['id'].reduce((each, key) => Object.assign(each, { [key]: -1 }), row),
    (row) => [row].map(new Function('each', 'each.id = -1; return each'))[0],
    (row) => {
      const list = Array.from([row]);
      list.forEach((each) => each.id++);
      return list[0];
    },
  ])('an item that is returned has a write which the text does not place: %s', async (step) => {
    const results = await mode(par(makeRows(150)))
      .map(step)
      .collect();
    expect(view(results)).toEqual(view(makeRows(150).map(step)));
  });

  test('writes arrive after a step that waits for items in order, and from async steps', async () => {
    const rows = makeRows(150);
    await mode(par(rows))
      .filter((row) => row.id % 2 === 0)
      .map((row) => row.inner)
      .skip(1)
      .forEachAsync(async (inner) => void (inner.seen = await true));
    expect(rows.map((row) => row.inner.seen ?? false)).toEqual(
      rows.map(({ id }) => id > 0 && id % 2 === 0),
    );
  });
});

describe.each([
  ['offloaded', (pipeline) => pipeline.offload()],
  ['with a fallback', (pipeline) => pipeline.offload().sequentialFallback()],
])('items that share what is changed, %s', (_, mode) => {
  test('see each other’s writes in order', async () => {
    const group = { log: '' };
    const rows = Array.from({ length: 200 }, (_, id) => ({ id, group }));
    await mode(par(rows))
      .chunkSize(7)
      .forEach((row) => (row.group.log += row.id));
    expect(group.log).toBe(rows.map(({ id }) => id).join(''));
  });

  test('also where one item reads another', async () => {
    const rows = [{ total: 0 }];
    for (let n = 1; n < 100; n++) rows.push({ before: rows.at(-1) });
    await mode(par(rows.slice(1)))
      .chunkSize(3)
      .forEach((row) => (row.total = row.before.total + 1));
    expect(rows.at(-1).total).toBe(99);
  });

  test('also in a tree', async () => {
    const tree = (depth) => ({ children: depth > 0 ? [tree(depth - 1), tree(depth - 1)] : [] });
    const root = tree(4);
    await mode(parRecursive([root], (node) => node.children)).forEach((node) => (node.seen = true));
    expect(JSON.stringify(root).match(/seen/g)).toHaveLength(31);
  });

  test('also where only a package writes', async () => {
    const group = { count: 0 };
    const rows = Array.from({ length: 200 }, () => ({ group }));
    await mode(par(rows))
      .chunkSize(7)
      .forEach((row) => lodash.update(row, 'group.count', (n) => n + 1));
    expect(group.count).toBe(200);
  });
});

test('items that share what is only read keep their workers', async () => {
  const group = { rate: 2 };
  const rows = Array.from({ length: 200 }, (_, id) => ({ id, group, total: 0 }));
  const { report } = await reported(par(rows).offload().sequentialFallback(), (pipeline) =>
    pipeline.forEach((row) => (row.total = row.id * row.group.rate)),
  );
  expect(rows[199].total).toBe(398);
  expect(working(report).some(({ isCaller }) => isCaller)).toBe(false);
});

test('items that a callback also captures are changed on the caller, or refused', async () => {
  const rows = Array.from({ length: 50 }, () => ({ total: 0 }));
  const accumulate = (pipeline) =>
    pipeline.forEach((row, i) => (row.total = (rows[i - 1]?.total ?? 0) + 1));
  await expect(accumulate(par(rows).offload())).rejects.toThrow(/captured variable reaches too/);
  expect(rows.every(({ total }) => total === 0)).toBe(true);
  await accumulate(par(rows).offload().sequentialFallback());
  expect(rows[49].total).toBe(50);
});

test('a write to a frozen item throws, as in a loop', async () => {
  const run = par([Object.freeze({ x: 1 })])
    .offload()
    .forEach((item) => (item.x = 2));
  await expect(run).rejects.toThrow(/read only/);
});
