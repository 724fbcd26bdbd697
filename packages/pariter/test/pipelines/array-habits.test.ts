import { readFileSync } from 'node:fs';
import {
  err,
  ok,
  par,
  parFile,
  parRecursive,
  parSlice,
  parString,
  range,
  repeat,
  sharedArray,
} from 'pariter';
import { failure } from '../pool/support.js';
import { eachMode, reported, working } from '../support/threads.js';
import { saved } from '../text/support.js';

const upTo = (n) => Array.from({ length: n }, (_, i) => i);

test('every method that can be reached is a declared one', () => {
  const report = readFileSync(`${__dirname}/../../../../docs/api/node.api.md`, 'utf8');
  for (const object of [range(1), parSlice([1]), parRecursive([1], () => []), parString('')]) {
    for (
      let owner = object;
      owner !== Object.prototype && Object.getPrototypeOf(owner);
      owner = Object.getPrototypeOf(owner)
    ) {
      const methods = Object.getOwnPropertyNames(owner).filter(
        (name) => name !== 'constructor' && typeof object[name] === 'function',
      );
      expect(methods.filter((name) => !new RegExp(`^\\s+${name}[(<]`, 'm').test(report))).toEqual(
        [],
      );
    }
  }
});

describe.each(eachMode)('%s', (_name, on) => {
  test('join converts items as Array does', async () => {
    const odd = [null, 1, undefined, [2, [3, null]], '', 4n, true, { a: 1 }, new Date(0), -0];
    const items = upTo(30).flatMap(() => odd);
    for (const separator of [undefined, '', '`${x}`', null, 0]) {
      expect(await on(par(items)).join(separator)).toBe(items.join(separator));
    }
    expect(await on(par([])).join()).toBe('');
    expect(await on(par([null, null])).join('-')).toBe('-');
    await expect(
      on(range(300))
        .map((n) => (n === 200 ? Symbol.iterator : n))
        .join(),
    ).rejects.toThrow(TypeError);
  });

  test('includes compares as Array does, from any index', async () => {
    const items = [...upTo(200), NaN, 5n, 'x', null, undefined, false];
    for (const value of [-0, NaN, 5n, 6n, '5', 'x', null, undefined, false, true, 150]) {
      for (const from of [undefined, 151, -3, -999, Infinity, -Infinity, NaN, 0.5]) {
        expect([value, from, await on(par(items)).includes(value, from)]).toEqual([
          value,
          from,
          items.includes(value, from),
        ]);
      }
    }
    expect(
      await on(range(2 ** 50))
        .map((n) => n * 2)
        .includes(5000),
    ).toBe(true);
  });

  test('skipWhile gives the index, and leaves later items alone', async () => {
    const test = (n, index) => {
      if (n > 700) throw new Error('A loop would not ask.');
      return index < 500;
    };
    expect(await on(range(2000)).skipWhile(test).collect()).toEqual(upTo(2000).slice(500));
    expect(
      await on(range(2 ** 50))
        .skipWhile((n) => n < 300)
        .first(),
    ).toBe(300);
    await expect(
      on(range(2000))
        .skipWhile((n) => n < 300 || null.x)
        .count(),
    ).rejects.toThrow(TypeError);
    expect(await on(range(300)).drop(Infinity).toArray()).toEqual([]);
  });

  test('reduce with an initial value runs any step, here and in order', async () => {
    const seen = [];
    const owner = new WeakMap();
    const result = await on(range(500))
      .map((n) => n * 2)
      .iterationOrder('arbitrary')
      .reduce((table, n, index) => (seen.push(n - index), table), owner);
    expect(result).toBe(owner);
    expect(seen).toEqual(upTo(500));
    expect(await on(range(0)).reduce(() => 1, undefined)).toBeUndefined();
    expect(await on(range(200)).reduce((a, n) => `${a}`.slice(0, 9) + n, undefined)).toBe(
      'undefined199',
    );
    expect(await on(range(200)).reduce(async (sum, n) => (await sum) + n, 0)).toBe(19_900);
    expect(
      await on(range(200))
        .using(() => 2)
        .reduce((sum, n, two, index) => sum + two * n - index, 0),
    ).toBe(19_900);
  });

  test('of a step and an earlier stage, the one that fails at the earlier item wins', async () => {
    const stage = on(range(900)).tryMap((n) => (n === 600 ? err('stage') : ok(n)));
    const stepAt = (at) => (sum, n) => (n === at ? null.x : sum + n);
    await expect(stage.reduce(stepAt(599), 0)).rejects.toThrow(TypeError);
    expect(await stage.reduce(stepAt(601), 0)).toEqual(err('stage'));
  });

  const weight = 31;
  const mix = (hash, n) => (Math.imul(hash, weight) + n) | 0;
  const sparse = upTo(5000).map((n) => (n % 1300 === 1299 ? 3 : 0));
  const numbers = upTo(5000).map((n) => n + 1);
  test.each([
    ['a sum of squares', numbers, (a, b) => a + b * b],
    ['the same, of nearly all zeros', sparse, (a, b) => a + b * b],
    ['a difference', numbers, (a, b) => a - b],
    ['a mean', numbers, (a, b) => (a + b) / 2],
    ['a helper', numbers, (a, b) => mix(a, b)],
    ['a threshold', numbers, (a, b) => (b > 4_000_000 ? a : a + b)],
    ['a float sum', numbers.map((n) => 1 / n), (a, b) => a + b],
    ['brackets', numbers.slice(0, 900).map(String), (a, b) => `(${a}${b})`],
    ['a method', numbers.map(String), (a, b) => a + b.slice(-1)],
    ['bigints', numbers.map(BigInt), (a, b) => (a * 3n + b) % 1_000_003n],
    ['booleans', numbers.map((n) => n % 7 === 0), (a, b) => !(a && b)],
    [
      'a loop',
      numbers,
      (a, b) => {
        for (let rest = b; rest > 0; rest = Math.floor(rest / 10)) a += rest % 10;
        return a;
      },
    ],
  ])('reduce finds that it must go in order for %s', async (_what, items, op) => {
    expect(await on(par(items)).reduce(op)).toBe(items.reduce(op));
    expect(await on(par(items)).chunkSize(7).reduce(op)).toBe(items.reduce(op));
    expect(
      await on(par(items))
        .mapAsync(async (x) => x)
        .reduce(op),
    ).toBe(items.reduce(op));
  });

  test('an operator with an effect is called as often as in a loop', async () => {
    const calls = sharedArray(Int32Array, 1);
    const count = () => Atomics.add(calls, 0, 1);
    expect(await on(range(3000)).reduce((a, b) => (count(), a + b))).toBe(4_498_500);
    expect(calls[0]).toBe(2999);
  });

  test('flatMap and flatten take an inner pipeline', async () => {
    const outer = on(range(120));
    const expected = upTo(120).flatMap((n) =>
      upTo(n)
        .filter((i) => i % 3 === 0)
        .slice(1, 40)
        .map((i) => i * n),
    );
    const inner = (n) =>
      range(n)
        .filter((i) => i % 3 === 0)
        .take(40)
        .skip(1)
        .map((i) => i * n);
    expect(await outer.flatMap(inner).collect()).toEqual(expected);
    expect(await outer.map(inner).flatten().collect()).toEqual(expected);
    expect(await outer.flatMap((n) => range(2).flatMap((i) => repeat(n, i + 1))).count()).toBe(360);
    expect(
      await outer
        .flatMap((n) => range(n, 2 ** 50))
        .take(3)
        .collect(),
    ).toEqual([0, 1, 2]);
    await expect(
      outer.flatMap((n) => range(n).map((i) => (i === 90 ? null.x : i))).count(),
    ).rejects.toThrow(TypeError);
  });

  test('an inner pipeline may read a file', async () => {
    const path = saved('a\nb\n');
    expect(
      await on(repeat(path, 120))
        .flatMap((file) => parFile(file).lines())
        .join(''),
    ).toBe('ab'.repeat(120));
  });

  test('an inner pipeline that has to wait is refused, with the fix', async () => {
    const inners = [
      (n) => range(n).mapAsync(async (i) => i),
      (n) =>
        range(n)
          .using(async () => 1)
          .map((i, one) => i + one),
    ];
    for (const inner of inners) {
      expect((await failure(on(range(1, 5)).flatMap(inner).count())).message).toMatch(
        'mapAsync((x) =>',
      );
    }
  });
});

test('includes finds an object by its identity, or says why it cannot', async () => {
  const users = upTo(300).map((id) => ({ id, home: {} }));
  const odd = par(users)
    .filter(({ id }) => id % 2 === 1)
    .offload();
  expect([await odd.includes(users[201]), await odd.includes({ ...users[201] })]).toEqual([
    true,
    false,
  ]);
  const homes = par(users).map(({ home }) => home);
  expect(await homes.sequentialFallback().includes(users[250].home)).toBe(true);
  await expect(homes.offload().includes(users[250].home)).rejects.toThrow('Compare a key');
});

test('a reduction in order keeps its earlier steps on workers, a bounded way ahead', async () => {
  const ran = sharedArray(Int32Array, 1);
  const counted = range(2 ** 40)
    .inspect(() => void Atomics.add(ran, 0, 1))
    .offload();
  const stop = (a, b) => (b === 100_000 ? null.x : a - b);
  for (const terminal of [(p) => p.reduce(stop, 0), (p) => p.reduce(stop)]) {
    ran[0] = 0;
    const { result, report } = await reported(counted, (p) => failure(terminal(p)));
    expect(result.name).toBe('TypeError');
    expect(working(report).map(({ isCaller }) => isCaller)).not.toContain(true);
    expect(ran[0]).toBeLessThan(2e7);
  }
});

test('a write to what was made of a window is no reason to refuse an offloaded run', async () => {
  const sums = parSlice(new Float64Array(200).fill(1))
    .windows(2)
    .map((w) => ({ sum: w[0] + w[1] }));
  expect(
    await sums
      .map((o) => ((o.sum *= 2), o.sum))
      .offload()
      .sum(),
  ).toBe(796);
});
