import { ChunkSize, Cursor, ChunkSizer, Puller } from '@pariter/core';
import fc from 'fast-check';
import { check, joined, upTo } from './support.js';

// The work moves the clock, so every timing is the same on every run.
let clock = 0;
const realNow = performance.now;
beforeAll(() => void (performance.now = () => clock));
afterAll(() => void (performance.now = realNow));

const sizerOf = (chunkSize = ChunkSize.Auto) => new ChunkSizer({ chunkSize, threads: 2 });

/** Work that notes its blocks, and takes `msAt(position)` for each position. */
function recorder(msAt: (position: number) => number) {
  const [ran, skipped] = [[], []];
  return {
    ran,
    skipped,
    run(_chunk, start, end) {
      ran.push({ start, end });
      for (let position = start; position < end; position++) clock += msAt(position);
    },
    skip: (_chunk, start, end) => void skipped.push({ start, end }),
  };
}

test('however threads interleave, each pulled position is run or skipped, once', () => {
  const size = fc.integer({ min: 1, max: 300 });
  const scene = fc.record({
    length: fc.nat(2000),
    failure: fc.nat(3000),
    chunkSize: fc.oneof(
      fc.constant(ChunkSize.Auto),
      size.map(ChunkSize.exact),
      size.map(ChunkSize.min),
    ),
    costs: fc.array(fc.constantFrom(0, 1e-4, 0.01, 5), { minLength: 1 }),
    turns: fc.array(fc.nat(2), { size: 'medium' }),
  });
  const property = fc.property(scene, ({ length, failure, chunkSize, costs, turns }) => {
    const cursor = new Cursor(length);
    const work = recorder((position) => {
      if (position === failure) cursor.stopAt(failure);
      return costs[Math.floor(position / 100) % costs.length];
    });
    const pullers = [0, 1, 2].map(() => new Puller(cursor, sizerOf(chunkSize), work));
    for (const turn of turns) pullers[turn].step(clock);
    for (const puller of pullers) expect(puller.step(Infinity)).toBe(false);

    expect(joined([...work.ran, ...work.skipped])).toEqual(upTo(cursor.position));
    expect(cursor.position).toBeGreaterThanOrEqual(Math.min(failure, length));
    expect(work.skipped.filter(({ start }) => start < failure)).toEqual([]);
  });
  check(property);
});

test("another thread's stop is seen within a small part of a chunk", () => {
  const cursor = new Cursor(Infinity);
  const work = recorder(() => 0.01);
  const puller = new Puller(cursor, sizerOf(ChunkSize.exact(1e6)), work);
  puller.step(clock + 10);
  const { start } = puller.held;
  cursor.stopAt(0);
  expect(puller.step(Infinity)).toBe(false);
  expect(start).toBeLessThan(1e4);
  expect(work.skipped).toEqual([{ start, end: 1e6 }]);
});

test('a step ends with the block that passes the deadline, and the next goes on from there', () => {
  const work = recorder(() => 100);
  const puller = new Puller(new Cursor(10), sizerOf(ChunkSize.exact(4)), work);
  expect(puller.step(clock + 250)).toBe(true);
  expect(puller.held).toEqual({ start: 3, end: 4 });
  expect(puller.step(Infinity)).toBe(false);
  expect(joined(work.ran)).toEqual(upTo(10));
  expect(puller.chunks).toBe(3);
  expect(puller.busyMs).toBeCloseTo(1000);
});

test.each([
  ['offers the rest to other threads', ChunkSize.Auto, true],
  ['keeps it if its size was chosen', ChunkSize.exact(100_000), false],
])('when a chunk turns slow, it %s', (_name, chunkSize, isOffered) => {
  const givenBack = [];
  const cursor = new Cursor(1);
  const source = {
    remaining: 1e6,
    stop: Infinity,
    pull: () => cursor.pull(1) && { start: 0, end: 100_000 },
    giveBack: ({ end }, start) => givenBack.push({ start, end }) > 0,
  };
  const work = recorder((position) => (position < 1000 ? 0.001 : 50));
  new Puller(source, sizerOf(chunkSize), work).step(Infinity);
  expect(givenBack.length).toBe(isOffered ? 1 : 0);
  expect(joined([...work.ran, ...givenBack])).toEqual(upTo(100_000));
});

test('async blocks start up to the limit, and each that ends makes room for one more', async () => {
  const pending = [];
  const ran = [];
  const puller = new Puller(new Cursor(20), sizerOf(ChunkSize.exact(1)), {
    maxPending: 3,
    run: (_chunk, start, end) =>
      new Promise((resolve) => pending.push(() => resolve(void ran.push({ start, end })))),
    wake: () => void puller.step(Infinity),
  });
  expect(puller.step(Infinity)).toBe(false);
  for (let left = 20; left > 0; left--) {
    expect([pending.length, puller.pending]).toEqual([Math.min(3, left), Math.min(3, left)]);
    pending.pop()();
    await new Promise(setImmediate);
  }
  expect(joined(ran)).toEqual(upTo(20));
});
