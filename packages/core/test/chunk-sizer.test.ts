// Only what must hold however the constants are tuned.
import { ChunkSize, ChunkSizer, type ChunkRules } from '@pariter/core';
import fc from 'fast-check';
import { check } from './support.js';

const size = fc.integer({ min: 1, max: 100_000 });
const threads = fc.integer({ min: 1, max: 64 });
const remaining = fc.oneof(fc.nat(100), fc.maxSafeNat());
/** A coarse clock often reads 0. */
const ms = fc.oneof(fc.constant(0), fc.double({ min: 1e-6, max: 1e4, noNaN: true }));
const history = fc.array(fc.tuple(size, ms, fc.option(ms)));

function sizerAfter(timings, rules: Partial<ChunkRules> = {}) {
  const sizer = new ChunkSizer({ chunkSize: ChunkSize.Auto, threads: 4, ...rules });
  for (const [items, ms, overheadMs = null] of timings) {
    sizer.record(items, ms);
    if (overheadMs !== null) sizer.recordOverhead(overheadMs);
  }
  return sizer;
}

const steady = (msPerItem: number, rules?) =>
  sizerAfter(Array(50).fill([1000, 1000 * msPerItem]), rules);

test('sizes are whole numbers from 1, whatever the clock read', () => {
  const property = fc.property(history, threads, remaining, (timings, threads, remaining) => {
    const sizer = sizerAfter(timings, { threads });
    const sizes = [sizer.chunkSize(remaining), sizer.blockSize()];
    expect(sizes.filter((size) => !Number.isSafeInteger(size) || size < 1)).toEqual([]);
  });
  check(property);
});

test("chunks keep to the user's sizes and bounds", () => {
  const property = fc.property(history, remaining, size, size, (timings, remaining, n, more) => {
    const sizeWith = (rules) => sizerAfter(timings, rules).chunkSize(remaining);
    expect(sizeWith({ chunkSize: ChunkSize.exact(n), minLen: n + more })).toBe(n);
    expect(sizeWith({ chunkSize: ChunkSize.min(n) })).toBeGreaterThanOrEqual(n);
    expect(sizeWith({ minLen: n, maxLen: n + more })).toBeGreaterThanOrEqual(n);
    expect(sizeWith({ minLen: n, maxLen: n + more })).toBeLessThanOrEqual(n + more);
  });
  check(property);
});

test('only chunks with no lower bound may be cut short', () => {
  const isFree = (rules) => sizerAfter([], rules).isFree;
  expect([{}, { maxLen: 8 }].map(isFree)).toEqual([true, true]);
  const bounded = [
    { minLen: 2 },
    { chunkSize: ChunkSize.min(2) },
    { chunkSize: ChunkSize.exact(2) },
  ];
  expect(bounded.map(isFree)).toEqual([false, false, false]);
});

test('it starts with one item, since any may be slow', () => {
  const sizer = sizerAfter([]);
  expect([sizer.chunkSize(1e9), sizer.blockSize(), sizer.msPerItem]).toEqual([1, 1, undefined]);
});

test('slow items go one by one, and quick ones in bulk', () => {
  expect([steady(1000).chunkSize(1e9), steady(1000).blockSize()]).toEqual([1, 1]);
  expect(steady(1e-6).chunkSize(1e9)).toBeGreaterThan(1000);
  expect(steady(1e-6).blockSize()).toBeGreaterThan(1000);
});

test('near the end, a chunk leaves work for the other threads', () => {
  const sizer = steady(0.01, { threads: 4 });
  const remaining = sizer.chunkSize(1e9) * 2;
  expect(sizer.chunkSize(remaining)).toBeLessThanOrEqual(remaining / 4);
});

test('the estimate follows a cost that changes', () => {
  const sizer = steady(0.001);
  expect(sizer.msPerItem).toBeCloseTo(0.001, 6);
  for (let n = 0; n < 100; n++) sizer.record(10, 20);
  expect(sizer.msPerItem).toBeCloseTo(2, 1);
});
