import {
  CaptureError,
  err,
  ok,
  par,
  range,
  sharedArray,
  TransferError,
  WorkerCrashError,
} from 'pariter';
import * as z from 'zod/mini';
import { eachMode } from '../support/threads.js';

describe.each(eachMode)('%s', (name, mode) => {
  test('a failure near the start of a huge range returns at once', async () => {
    const checked = mode(range(2 ** 45)).map((x) => (x < 5000 ? ok(x) : err(x)));
    expect(await checked.intoFallibleResult().collect()).toEqual(err(5000));
  });

  test('a failure stops a huge chunk part of the way', async () => {
    const check = (source) => source.chunkSize(2 ** 40).tryMap((x) => (x === 9 ? err(x) : ok(x)));
    // The first chunk holds the failure, so no run of this is a mix.
    const source = name === 'mixed' ? range(2 ** 45).offload() : mode(range(2 ** 45));
    expect(await check(source).count()).toEqual(err(9));
    expect(await check(source).offload().count()).toEqual(err(9));
  });

  test('whichever of a match and a failure comes first decides', async () => {
    const checked = mode(range(400))
      .chunkSize(2)
      .tryMap((x) => (x === 200 ? err('bad') : ok(x)));
    expect(await checked.find((x) => x >= 199)).toEqual(ok(199));
    expect(await checked.find((x) => x >= 201)).toEqual(err('bad'));
    expect(await checked.findAny((x) => x >= 201)).toEqual(err('bad'));
  });

  test('an option tells no items from a failure', async () => {
    const first = (items) => mode(par(items)).intoFallibleOption().max();
    expect(await first([])).toEqual({ some: true, value: undefined });
    expect(await first([0, 1])).toEqual({ some: true, value: 1 });
    expect(await first([1, null])).toEqual({ some: false });
    expect(await first([1, undefined])).toEqual({ some: false });
  });

  test("zod's results are results, and other items are a TypeError", async () => {
    const parsed = [1, 2, 'x'].map((item) => z.number().safeParse(item));
    const results = parsed.map(({ success, data }) => ({ success, data, error: 'no' }));
    expect(await mode(par(results)).take(2).intoFallibleResult().sum()).toEqual(ok(3));
    expect(await mode(par(results)).intoFallibleResult().sum()).toEqual(err('no'));
    await expect(mode(range(3)).intoFallibleResult().sum()).rejects.toMatchObject({
      name: 'TypeError',
    });
  });

  test('collectInto leaves its target unchanged on failure', async () => {
    const target = [-1];
    await mode(range(900))
      .tryMap((x) => (x < 800 ? ok(x) : err(x)))
      .collectInto(target);
    expect(target).toEqual([-1]);
  });

  test('a thrown error arrives whole', async () => {
    class QuotaError extends Error {}
    function chargeAccount(x) {
      if (x < 150) return x;
      throw Object.assign(new QuotaError('over', { cause: new RangeError('why') }), { x });
    }
    const error = await mode(range(300))
      .map(chargeAccount)
      .sum()
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(QuotaError);
    expect(error).toMatchObject({ message: 'over', x: 150, cause: { message: 'why' } });
    expect(error.stack).toContain('chargeAccount');
  });

  test.each([undefined, null, 'text', 0])('throwing %p rejects with it', async (value) => {
    const throwing = mode(range(40)).forEach((x) => {
      if (x === 30) throw value;
    });
    await expect(throwing).rejects.toBe(value);
  });

  test('a promise from a plain callback points to mapAsync', async () => {
    const numbers = mode(range(3));
    await expect(numbers.map(async (x) => x).collect()).rejects.toThrow(/mapAsync/);
    await expect(numbers.filter((x) => Promise.resolve(x)).count()).rejects.toThrow(/mapAsync/);
    await expect(numbers.forEach(async () => {})).rejects.toThrow(/forEachAsync/);
  });

  test('a parameter for the array is refused', async () => {
    const indexed = mode(range(3))
      .map((x, i, all) => x * all[i])
      .collect();
    await expect(indexed).rejects.toThrow(CaptureError);
    await expect(indexed).rejects.toThrow(/not the array/);
  });

  test('forEach sees nothing past a take or a takeWhile', async () => {
    const seen = sharedArray(Int32Array, 4000);
    const numbers = mode(range(seen.length)).chunkSize(4);
    await numbers.takeWhile((x) => x !== 100).forEach((x) => void seen[x]++);
    await numbers
      .filter((x) => x >= 100)
      .take(50)
      .forEach((x) => void seen[x]++);
    expect([seen.indexOf(0), seen.lastIndexOf(1)]).toEqual([150, 149]);
  });

  test('an abort rejects with its reason', async () => {
    const controller = new AbortController();
    const endless = mode(range(2 ** 45))
      .withSignal(controller.signal)
      .onProgress(() => controller.abort('enough'));
    await expect(endless.count()).rejects.toBe('enough');
    await expect(endless.count()).rejects.toBe('enough');
  });
});

describe('the pool stays usable after', () => {
  afterEach(async () => expect(await range(100).offload().sum()).toBe(4950));

  test('an item that cannot cross', async () => {
    const items = [1, 2, new WeakMap(), 4];
    await expect(par(items).offload().map(String).collect()).rejects.toThrow(TransferError);
  });

  test('a result that cannot cross', async () => {
    const results = range(9)
      .offload()
      .map((x) => (x === 5 ? new WeakSet() : x));
    await expect(results.collect()).rejects.toThrow(TransferError);
    expect(await results.find((x) => x === 4)).toBe(4);
  });

  test('a worker that dies', async () => {
    const dying = range(9)
      .offload()
      .forEach((x) => x === 5 && process.exit(3));
    await expect(dying).rejects.toThrow(WorkerCrashError);
  });
});

describe("a write to an element of forEach's item", () => {
  const clear = (rows) => rows.offload().forEach((row) => void (row[0] = 0));

  test.each([[[1]], [Uint8Array.of(1)]])('reaches the original: %p', async (row) => {
    await clear(par([row]));
    expect(row[0]).toBe(0);
  });

  test('is kept in shared memory, at any depth', async () => {
    const [top, nested] = [sharedArray(Uint8Array, [1]), sharedArray(Uint8Array, [1])];
    await clear(par([top]));
    await par([{ cells: nested }])
      .enumerate()
      .offload()
      .forEach(([, item]) => void (item.cells[0] = 0));
    expect([top[0], nested[0]]).toEqual([0, 0]);
  });
});
