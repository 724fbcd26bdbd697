import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { par, ParamsError, parFile, parSlice, parString, range, sharedArray } from 'pariter';
import { TransferError } from 'pariter';
import { messageRunner } from '../pool/fixtures/runners.js';
import { failure, newLatch, open, testPool, until, waitAt } from '../pool/support.js';
import { eachMode } from '../support/threads.js';
import { newPath, saved } from '../text/support.js';

describe.each(eachMode)('writes to the parts of a typed array land, %s', (_, mode) => {
  const parts = {
    split: (slice) => slice.split((x) => x % 3 === 0),
    splitInclusive: (slice) => slice.splitInclusive((x) => x % 3 === 0),
    chunkBy: (slice) => slice.chunkBy((a, b) => a % 3 !== 0 && b > a),
    'chunks after a wait': (slice) =>
      slice
        .chunks(2)
        .filter((part) => part[0] > 0)
        .skip(1),
  };
  const writes = {
    assignment: (part) => {
      if (part.length > 0) part[0] = 1;
    },
    method: (part) => void part.reverse(),
  };
  test.each(Object.keys(parts).flatMap((a) => Object.keys(writes).map((b) => [a, b])))(
    '%s, by %s',
    async (cut, write) => {
      const [array, expected] = [0, 1].map(() =>
        Int32Array.from({ length: 900 }, (_, i) => i + 10),
      );
      (await parts[cut](parSlice(expected)).numThreads(1).collect()).forEach(writes[write]);
      await mode(parts[cut](parSlice(array))).forEach(writes[write]);
      expect(array).toEqual(expected);
    },
  );
});

test.each([
  ['ordinary', () => new Int32Array(50).fill(1)],
  ['shared', () => sharedArray(Int32Array, 50).fill(1)],
])('writes to overlapping windows of an %s array stay in order', async (_, create) => {
  const accumulate = (pipeline) =>
    pipeline.forEach((pair) => {
      pair[1] += pair[0];
    });
  const array = create();
  await accumulate(parSlice(array).windows(2).sequentialFallback().offload());
  expect(array.at(-1)).toBe(50);
  await expect(accumulate(parSlice(create()).windows(2).offload())).rejects.toThrow(TransferError);
});

describe('a source that flows by itself', () => {
  const path = saved('line\n'.repeat(200_000));
  const lines = () => createInterface({ input: createReadStream(path) });

  test('loses nothing while the run waits to start', async () => {
    expect(
      await par(lines())
        .using(() => sleep(20))
        .filter(Boolean)
        .count(),
    ).toBe(200_000);
  });

  test('loses nothing while another source is read', async () => {
    expect(await par(lines()).chain(lines()).count()).toBe(400_000);
  });

  test('fails in its turn', async () => {
    const error = await failure(par(lines()).chain(createReadStream(newPath())).count());
    expect(error.code).toBe('ENOENT');
  });

  test('is let go if the run never comes to it', async () => {
    const unread = lines();
    expect(await par([1]).chain(unread).first()).toBe(1);
    await until(() => unread.listenerCount('line') === 0);
    unread.close();
  });
});

test('a source that waits for ever does not hold a result back under fake timers', async () => {
  jest.useFakeTimers();
  try {
    async function* source() {
      yield 1;
      await new Promise(() => {});
    }
    expect(await par(source()).first()).toBe(1);
  } finally {
    jest.useRealTimers();
  }
});

test.each([
  () => par(['a']).collect(String, ','),
  () => par(['a']).enumerate(1),
  () => par(['a']).map((x) => x, {}),
  () => par(['a']).take(1, 2),
  () => par(['a']).interleave([1], [2]),
  () => parString('a,b').split(',', 2),
  () => parString('a', 'utf8'),
  () => parSlice([1, 2], 1),
  () => parSlice([1, 2]).windows(2, 1),
  () => parFile('a').lines('utf8'),
  () => range(0, 9, 1, 2),
])('an argument that would be ignored is refused: %s', (call) => {
  expect(call).toThrow(ParamsError);
});

test("sources still serve as the callback of an array's map", async () => {
  expect(await ['a b'].map(parString)[0].splitWhitespace(undefined).count()).toBe(2);
});

test('join rejects with the error of its first function that fails', async () => {
  const pool = testPool();
  const latch = newLatch();
  const joined = failure(
    pool.join(
      () => {
        waitAt(latch);
        throw new Error('first');
      },
      () => {
        throw new Error('second');
      },
    ),
  );
  await until(() => pool.stats().failed > 0);
  open(latch);
  expect((await joined).message).toBe('first');
});

test('shared memory is refused on a runner that has none', async () => {
  const pool = testPool({ runner: messageRunner });
  const shared = sharedArray(Int32Array, 4);
  const offloaded = (source) => par(source).withPool(pool).offload();
  for (const work of [
    () =>
      offloaded([0])
        .map((at) => shared[at])
        .collect(),
    () =>
      offloaded([shared])
        .map((item) => item[0])
        .collect(),
    () => pool.spawnCompute(() => shared[0]),
  ]) {
    expect(await failure(work())).toBeInstanceOf(TransferError);
  }
  expect(await pool.spawnCompute(() => 1)).toBe(1);
});

test('the levels of a recursion do not each ask for workers', async () => {
  const decisions = [];
  const walk = async (depth) =>
    1 +
    (await range(depth < 5 ? 4 : 0)
      .mapAsync(() => walk(depth + 1))
      .sum());
  expect(await walk(0)).toBe(1365);
  const slow = (x) => sleep(20, x);
  const runs = Array.from({ length: 40 }, () =>
    range(2)
      .mapAsync(slow)
      .onReport(({ decision }) => decisions.push(decision))
      .sum(),
  );
  expect(await Promise.all(runs)).toEqual(Array(40).fill(1));
  expect(decisions.filter((text) => text.includes('many runs like this'))).toHaveLength(24);
});
