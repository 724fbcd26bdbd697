import fc from 'fast-check';
import { createPool, dynQueue, err, ok, ParamsError, parRecursive, sharedArray } from 'pariter';
import { breadthFirst } from '../support/loop.js';
import { eachMode, mixed, reported, working } from '../support/threads.js';

const pool = createPool({ threads: 3 });
afterAll(() => pool.terminate());

/** For each node, its children. A node's parent is any node before it, so all shapes turn up. */
const trees = fc.array(fc.nat(), { maxLength: 150, size: 'max' }).map((picks) => {
  const children = [[], ...picks.map(() => [])];
  picks.forEach((pick, i) => children[Math.max(i - (pick % 9), 0)].push(i + 1));
  return children;
});
const binary = (size) => (n) => [2 * n + 1, 2 * n + 2].filter((child) => child < size);

describe.each(eachMode)('%s', (_name, mode) => {
  test('every node comes once: breadth first, or in any order from a queue', async () => {
    const property = fc.asyncProperty(trees, fc.nat(5), async (children, chunkSize) => {
      const tuned = (p) => mode(p).withPool(pool).chunkSize(chunkSize).collect();
      const childrenOf = (n) => children[n];
      const expected = [...breadthFirst([0], childrenOf)];
      expect(await tuned(parRecursive([0], childrenOf))).toEqual(expected);
      expect(await tuned(parRecursive([0], childrenOf).linearize())).toEqual(expected);
      const queued = dynQueue([0]).map(([queue, n]) => (children[n].forEach(queue.enqueue), n));
      expect((await tuned(queued)).sort()).toEqual(expected.sort());
    });
    await fc.assert(property, { seed: 5, numRuns: 30 });
  });

  test('an endless tree ends at a match or a failure', async () => {
    const endless = mode(parRecursive([0], binary(Infinity)));
    expect(await endless.find((n) => n > 300)).toBe(301);
    expect(await endless.tryMap((n) => (n > 300 ? err(n) : ok(n))).count()).toEqual(err(301));
  });

  test('a queue works with using, mapAsync and failures', async () => {
    const crawl = (limit) =>
      mode(dynQueue([0]))
        .using(() => binary(200))
        .mapAsync(async ([queue, n], childrenOf) => {
          await new Promise((resolve) => setImmediate(resolve));
          for (const child of childrenOf(n)) queue.enqueue(child);
          return n === limit ? err(n) : ok(n);
        })
        .intoFallibleResult()
        .sum();
    expect(await crawl(-1)).toEqual(ok(19_900));
    expect(await crawl(77)).toEqual(err(77));
  });

  test('exactLength gives len(), and must be true', async () => {
    const tree = (exactLength) => mode(parRecursive([0], binary(50), { exactLength }));
    expect([tree(50).len(), tree(undefined).len()]).toEqual([50, undefined]);
    expect(await tree(50).collect(Uint8Array)).toHaveLength(50);
    await expect(tree(49).collect()).rejects.toThrow(ParamsError);
    await expect(tree(51).collect()).rejects.toThrow(ParamsError);
  });

  test('an error in childrenOf rejects the run', async () => {
    const broken = parRecursive([0], (n) => (n < 20 ? [n + 1] : n.children.all));
    await expect(mode(broken).count()).rejects.toMatchObject({ name: 'TypeError' });
  });
});

test.each(eachMode.slice(0, 3))(
  'a chain a million deep overflows no stack, %s',
  async (_name, mode) => {
    const chain = parRecursive([1], (n) => (n < 1e6 ? [n + 1] : null));
    expect(await mode(chain).count()).toBe(1e6);
    const queue = dynQueue([1]).inspect(([handle, n]) => n < 1e6 && handle.enqueue(n + 1));
    expect(await mode(queue).count()).toBe(1e6);
  },
);

test('work found on one thread reaches the others', async () => {
  const { report } = await reported(mixed(parRecursive([0], binary(3000))), (p) => p.count());
  expect(working(report).length).toBeGreaterThan(1);

  // Two children that wait for each other can end only on two threads.
  const arrived = sharedArray(Int32Array, 1);
  const meeting = dynQueue([0]).map(([queue, n]) => {
    if (n === 0) return [1, 2].map(queue.enqueue).length;
    if (Atomics.add(arrived, 0, 1) === 1) return Atomics.notify(arrived, 0) && 0;
    return Atomics.wait(arrived, 0, 1, 20_000) === 'timed-out' ? NaN : 0;
  });
  expect(await meeting.withPool(pool).offload().sum()).toBe(2);
});

test('a handle throws once its iteration is over', async () => {
  const [handle] = await dynQueue([1]).numThreads(1).first();
  expect(() => handle.enqueue(2)).toThrow(/over/);
});
