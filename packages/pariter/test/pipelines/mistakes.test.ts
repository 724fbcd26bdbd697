// Everyday slips, most of them habits from Array and lodash. Each gets an error that names the fix.
import { inspect } from 'node:util';
import {
  none,
  ok,
  par,
  ParamsError,
  parRecursive,
  parSlice,
  parString,
  progressBar,
  range,
  some,
} from 'pariter';
import { eachMode } from '../support/threads.js';

const add = (a, b) => a + b;
const negate = (n) => -n;

describe('refused at the call', () => {
  test.each<[string, unknown[], string]>([
    ['scan', [add, 0], 'par([initial]).chain('],
    ['count', [negate], 'filter(test).count()'],
    ['sum', [negate], 'map(f).sum()'],
    ['product', [negate], 'map(f).product()'],
    ['min', [negate], 'minByKey'],
    ['max', [negate], 'maxByKey'],
    ['minBy', [negate], 'Use minByKey'],
    ['maxBy', [negate], 'Use maxByKey'],
    ['first', [negate], 'find(test)'],
    ['last', [negate], 'findLast(test)'],
    ['flatten', [2], 'once for each level'],
    ['chain', [[1], [2]], 'chain takes one sequence'],
    ['zip', [[1], [2]], 'zip takes one sequence'],
    ['zipEq', [[1], [2]], 'zipEq takes one sequence'],
    ['offload', [false], 'leave it out'],
    ['fold', [0, add, add], 'The init of fold, as in () => 0'],
    ['fold', [() => 0, add], 'The merge of fold'],
    ['foldChunks', [2, 0, add], 'The init of foldChunks'],
    ['mapAsync', [negate, { limit: 2 }], 'but got the key "limit"'],
    ['mapAsync', [negate, { concurrency: '2' }], 'but got "2" for concurrency'],
    ['onProgress', [progressBar], 'onProgress(progressBar())'],
    ['withSignal', [new AbortController()], 'AbortController. Pass its signal'],
  ])('%s with %p', (method, args, fix) => {
    const call = () => range(3)[method](...args);
    expect(call).toThrow(ParamsError);
    expect(call).toThrow(fix);
  });

  test.each<[string, unknown[], string]>([
    ['two sources', [[1], [2]], 'par(a).chain(b)'],
    ['a plain object', [{ a: 1 }], 'Object.entries'],
    ['a generator function', [function* () {}], 'call it'],
    ['a number', [5], 'range(n)'],
    ['a promise', [Promise.resolve([1])], 'Promise. Await it'],
    ['a buffer', [new ArrayBuffer(4)], 'ArrayBuffer. Wrap it in a typed array'],
    ['a text with no choice of items', [parString('a')], 'lines()'],
    ['a slice with none', [parSlice([1])], 'chunks(n)'],
  ])('par of %s', (_name, args, fix) => {
    expect(() => Reflect.apply(par, undefined, args)).toThrow(fix);
  });

  test('a bare label for progressBar', () => {
    expect(() => progressBar('copying' as never)).toThrow(/label.*but got "copying"/);
  });
});

describe.each(eachMode)('refused while running, %s', (_name, mode) => {
  const rows = Array.from({ length: 40 }, (_, id) => ({ id }));

  test.each<[string, (rows) => Promise<unknown>, string]>([
    ['a boolean comparator', (p) => p.minBy((a, b) => a.id > b.id), 'as a - b does'],
    ['a misspelt key', (p) => p.maxByKey((row) => row.ID), 'undefined has no order'],
    ['it on one item', (p) => p.take(1).minByKey((row) => row.ID), 'undefined has no order'],
    ['it after a NaN', (p) => p.maxByKey(({ id }) => (id ? null : NaN)), 'null has no order'],
    [
      'none',
      (p) =>
        p
          .map(() => none)
          .intoFallibleOption()
          .count(),
      'null or undefined for none',
    ],
    ['some', (p) => p.map(some).intoFallibleOption().count(), 'the bare value for some'],
    ['eq on the very same objects', (p) => p.eq(rows), 'Map them to keys'],
    [
      'a stream from flatMap',
      (p) => p.flatMap(async function* () {}).count(),
      'collect()).flatten()',
    ],
    ['an async flatMap', (p) => p.flatMap(async () => []).count(), 'mapAsync(f).flatten()'],
    ['an async tryMap', (p) => p.tryMap(async () => ok(1)).count(), 'then intoFallibleResult()'],
  ])('%s', async (_name, run, fix) => {
    await expect(run(mode(par(rows)))).rejects.toMatchObject({
      name: 'TypeError',
      message: expect.stringContaining(fix),
    });
  });

  test('an async childrenOf', async () => {
    const tree = parRecursive([1], (async () => []) as never);
    await expect(mode(tree).count()).rejects.toThrow('dynQueue with mapAsync');
  });
});

test('promises as items point to Promise.all', async () => {
  const run = par([Promise.resolve(1)]).mapAsync((value) => value);
  await expect(run.collect()).rejects.toThrow('Promise.all');
});

test('a pipeline without a terminal prints as one', async () => {
  expect(inspect(await range(3).map(negate))).toContain('end it with collect()');
});

describe('what only looks like a slip works', () => {
  test('par as the callback of an array method', async () => {
    expect(await Promise.all([[1], [2, 3]].map(par).map((p) => p.sum()))).toEqual([1, 5]);
  });

  test('an optional signal and an optional limit', async () => {
    expect(await range(3).withSignal(undefined).take(Infinity).collect()).toEqual([0, 1, 2]);
  });

  test('a comparator that gives bigints', async () => {
    expect(await par([2n, 7n, 3n]).maxBy(((a, b) => a - b) as never)).toBe(7n);
  });

  test('data with a property named some', async () => {
    const items = [{ some: false, all: false }, { some: true }];
    expect(await par(items).intoFallibleOption().collect()).toEqual(some(items));
  });

  test('eq on the very same arrays, dates and nulls', async () => {
    const items = [[1, 2], new Date(0), null];
    expect(await par(items).eq(items)).toBe(true);
  });
});
