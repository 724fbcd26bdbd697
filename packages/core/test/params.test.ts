import {
  ChunkSize,
  defaultParams,
  NumThreads,
  ParamsError,
  withChunkSize,
  withIterationOrder,
  withNumThreads,
} from '@pariter/core';
import fc from 'fast-check';
import { check } from './support.js';

test.each([
  [0, NumThreads.Auto, false],
  [NumThreads.Auto, NumThreads.Auto, false],
  [1, NumThreads.sequential, true],
  [NumThreads.sequential, NumThreads.max(1), true],
  [4, NumThreads.max(4), false],
  [NumThreads.max(4), { kind: 'max', count: 4 }, false],
])('numThreads takes %j', (value, numThreads, isSequential) => {
  const before = withNumThreads(defaultParams, isSequential ? 9 : 1);
  expect(withNumThreads(before, value)).toEqual({ ...defaultParams, numThreads, isSequential });
});

test.each([
  [0, ChunkSize.Auto],
  [ChunkSize.Auto, ChunkSize.Auto],
  [64, ChunkSize.exact(64)],
  [ChunkSize.exact(64), { kind: 'exact', size: 64 }],
  [ChunkSize.min(64), { kind: 'min', size: 64 }],
])('chunkSize takes %j', (value, chunkSize) => {
  const before = withChunkSize(defaultParams, 9);
  expect(withChunkSize(before, value)).toEqual({ ...defaultParams, chunkSize });
});

test('settings are independent, and give frozen params', () => {
  const setters = [
    (params) => withNumThreads(params, 1),
    (params) => withChunkSize(params, ChunkSize.min(8)),
    (params) => withIterationOrder(params, 'arbitrary'),
  ];
  const property = fc.property(fc.shuffledSubarray(setters, { minLength: 3 }), (shuffled) => {
    const params = shuffled.reduce((params, set) => set(params), defaultParams);
    expect(params).toEqual({
      numThreads: NumThreads.sequential,
      chunkSize: ChunkSize.min(8),
      iterationOrder: 'arbitrary',
      isSequential: true,
    });
    expect([params, params.numThreads, params.chunkSize].every(Object.isFrozen)).toBe(true);
  });
  check(property);
});

test("a caller's object is neither frozen nor kept", () => {
  const mine = { kind: 'min' as const, size: 8 };
  const params = withChunkSize(defaultParams, mine);
  mine.size = -1;
  expect(params.chunkSize).toEqual(ChunkSize.min(8));
});

const neverCounts = [-1, 1.5, NaN, Infinity, 2 ** 53, '4', 4n, true, null, undefined, [], {}];

describe.each<[string, (value) => unknown, unknown[]]>([
  [
    'numThreads(n)',
    (value) => withNumThreads(defaultParams, value),
    [ChunkSize.exact(2), NumThreads.max, { kind: 'max', count: 0 }],
  ],
  [
    'chunkSize(n)',
    (value) => withChunkSize(defaultParams, value),
    [NumThreads.max(2), { kind: 'exact', size: 0 }, { kind: 'min' }],
  ],
  ['iterationOrder(order)', (value) => withIterationOrder(defaultParams, value), ['Ordered', 0]],
  ['NumThreads.max(n)', NumThreads.max, [0]],
  ['ChunkSize.exact(n)', ChunkSize.exact, [0]],
  ['ChunkSize.min(n)', ChunkSize.min, [0]],
])('%s', (subject, set, alsoBad) => {
  test('refuses a bad value, by name', () => {
    for (const value of [...neverCounts, ...alsoBad]) {
      expect(() => set(value)).toThrow(ParamsError);
      expect(() => set(value)).toThrow(`${subject} must be`);
    }
  });
});

test('a refusal says what was expected and what came', () => {
  expect(() => withNumThreads(defaultParams, '4' as never)).toThrow(
    'numThreads(n) must be a whole number (0 for Auto) or a NumThreads value, but got "4".',
  );
});
