import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { threadId } from 'node:worker_threads';
import { defaultPool, ParamsError, sequentialRunner } from 'pariter';
import { arrived, failure, newLatch, open, runners, testPool, waitAt, words } from './support.js';

const thisThread = () => process.getBuiltinModule('node:worker_threads').threadId;

describe.each([...runners, ['no threads', sequentialRunner]])('tasks with %s', (_, runner) => {
  test('give their results, with captures, awaited', async () => {
    const pool = testPool({ runner });
    const square = (n) => n * n;
    const numbers = Array.from({ length: 500 }, (_, n) => n);
    const tasks = numbers.map((n) =>
      n % 7 ? pool.spawnCompute(() => square(n)) : pool.spawnCompute(async () => square(await n)),
    );
    expect(pool.tasksInFlight).toBe(500);
    expect(await Promise.all(tasks)).toEqual(numbers.map(square));
    expect(pool.isIdle).toBe(true);
    expect(pool.stats()).toMatchObject({ completed: 500, failed: 0, queued: 0, busyWorkers: 0 });
    expect((await pool.spawnCompute(thisThread)) === threadId).toBe(runner === sequentialRunner);
  });

  test('reject with the whole error', async () => {
    class Refusal extends Error {
      status = 418;
    }
    const error = await failure(
      testPool({ runner }).spawnCompute(function brew() {
        throw new Refusal('no', { cause: 7 });
      }),
    );
    expect(error).toBeInstanceOf(Refusal);
    expect(error).toMatchObject({ message: 'no', status: 418, cause: 7 });
    expect(error.stack).toContain('brew');
  });

  test('refuse what cannot cross, and the pool goes on', async () => {
    const pool = testPool({ runner });
    let total = 0;
    expect((await failure(pool.spawnCompute(() => (total += 1)))).name).toBe('CaptureError');
    expect((await failure(pool.spawnCompute(() => new WeakMap()))).name).toBe('TransferError');
    expect(
      await pool.join(
        () => total,
        async () => 'b',
      ),
    ).toEqual([0, 'b']);
    expect(await pool.join()).toEqual([]);
  });

  test('run a scope with nested spawns, level by level, even on one thread', async () => {
    class Place {
      constructor(public path) {}
    }
    const visit = (s, path) => {
      if (path.length < 3) for (const step of 'lr') s.spawn((s) => visit(s, path + step));
      return new Place(path);
    };
    const results = await testPool({ runner, threads: 1 }).scope(async (s) => {
      s.spawn((s) => visit(s, 'a'));
      await null;
      s.spawn((s) => visit(s, 'bb'));
    });
    expect(results.map(({ path }) => path).join(' ')).toBe('a bb al ar bbl bbr all alr arl arr');
    expect(results.every((result) => result instanceof Place)).toBe(true);
  });

  test('fail a scope from any depth, or from its body', async () => {
    const pool = testPool({ runner });
    const nested = pool.scope((s) => s.spawn((s) => s.spawn(() => Promise.reject('deep'))));
    expect(await failure(nested)).toBe('deep');
    expect(await failure(pool.scope(() => Promise.reject('body')))).toBe('body');
    const borrowed = pool.scope((s) => s.spawn(() => s.spawn(() => 1)));
    expect((await failure(borrowed)).name).toBe('CaptureError');
    let escaped;
    expect(await pool.scope((s) => (escaped = s))).toEqual([]);
    expect(() => escaped.spawn(() => 1)).toThrow(ParamsError);
    expect(pool.isIdle).toBe(true);
  });
});

test.each(runners)('spawnOn and broadcast reach chosen workers with %s', async (_, runner) => {
  const pool = testPool({ runner, threads: 3 });
  const seen = await pool.broadcast((index) => [index, thisThread()]);
  expect(seen.map(([index]) => index)).toEqual([0, 1, 2]);
  expect(new Set(seen.map(([, id]) => id)).size).toBe(3);
  const again = [2, 0, 2, 2, 1].map((index) => pool.spawnOn(index, thisThread));
  expect(await Promise.all(again)).toEqual([2, 0, 2, 2, 1].map((index) => seen[index][1]));
  expect(() => pool.spawnOn(3, () => 1)).toThrow('from 0 to 2');
});

test('closures that capture nothing stay apart, and so do those that shadow a global', async () => {
  const pool = testPool({ threads: 1 });
  const numbers = Array.from({ length: 300 }, (_, n) => (n * n) % 97);
  const constants = numbers.map((n) => pool.spawnCompute(new Function(`return ${n}`)));
  expect(await Promise.all(constants)).toEqual(numbers);
  const global = [() => Math.PI][0];
  const local = (
    (Math) => () =>
      Math.PI
  )({ PI: 3 });
  const results = [global, global, global, local, local].map((fn) => pool.spawnCompute(fn));
  expect(await Promise.all(results)).toEqual([Math.PI, Math.PI, Math.PI, 3, 3]);
});

test('join runs its closures at the same time', async () => {
  const latch = newLatch();
  const both = testPool().join(
    () => waitAt(latch),
    () => waitAt(latch),
  );
  await arrived(latch, 2);
  open(latch);
  await both;
});

test('a task that uses the default pool runs that work on its own thread', async () => {
  const [outer, inner, threads] = await testPool({ threads: 1 }).spawnCompute(async () => [
    thisThread(),
    await defaultPool().spawnCompute(thisThread),
    defaultPool().threadCount,
  ]);
  expect([inner, threads]).toEqual([outer, 0]);
});

test('a task may capture its pool, and nest joins and scopes on one thread', async () => {
  const pool = testPool({ threads: 1 });
  const fibonacci = async (n) => {
    if (n < 2) return n;
    const [a, b] = await pool.join(
      () => fibonacci(n - 1),
      () => fibonacci(n - 2),
    );
    return a + b;
  };
  expect(await fibonacci(8)).toBe(21);
  const nested = pool.scope((s) => s.spawn(() => pool.scope((s) => s.spawn(() => 'inner'))));
  expect(await nested).toEqual([['inner']]);
  expect(pool.stats().workersStarted).toBe(1);
  const error = await failure(pool.spawnCompute(() => pool.broadcast(() => 1)));
  expect(error).toBeInstanceOf(ParamsError);
  expect(error.message).toContain('broadcast was called on a worker');
});

test('a task on the calling thread keeps the async context of its own call', async () => {
  const pool = testPool({ runner: sequentialRunner });
  const request = new AsyncLocalStorage();
  const seen = [];
  const printed = jest
    .spyOn(process.stdout, 'write')
    .mockImplementation(() => seen.push(request.getStore()) > 0);
  const spawn = () =>
    pool.spawnCompute(() => process.getBuiltinModule('node:process').stdout.write(''));
  await Promise.all(['a', 'b'].map((id) => request.run(id, spawn)));
  printed.mockRestore();
  expect(seen).toEqual(['a', 'b']);
});

test('quick tasks pass a slow one, and each runs once', async () => {
  const pool = testPool();
  await Promise.all(Array.from({ length: 2000 }, () => pool.spawnCompute(() => 0)));
  const latch = newLatch();
  const runs = words(500);
  const slow = pool.spawnCompute(() => waitAt(latch));
  await Promise.all(Array.from(runs, (_, i) => pool.spawnCompute(() => Atomics.add(runs, i, 1))));
  open(latch);
  await slow;
  expect([...new Set(runs)]).toEqual([1]);
});

describe('cancelling', () => {
  test('keeps waiting tasks from starting, with one listener on their signal', async () => {
    const pool = testPool({ threads: 1 });
    const latch = newLatch();
    const ran = words();
    const controller = new AbortController();
    const { signal } = controller;
    const first = pool.spawnCompute(() => waitAt(latch));
    const rest = Array.from({ length: 50 }, () =>
      failure(pool.spawnCompute(() => Atomics.add(ran, 0, 1), { signal })),
    );
    await arrived(latch);
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    expect(pool.stats().queued).toBe(50);
    controller.abort('stop');
    expect(new Set(await Promise.all(rest))).toEqual(new Set(['stop']));
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
    expect(await failure(pool.spawnCompute(() => 1, { signal }))).toBe('stop');
    open(latch);
    await first;
    expect(await pool.spawnCompute(() => ran[0])).toBe(0);
    expect(pool.stats()).toMatchObject({ cancelled: 50, workersLost: 0 });
  });

  test('frees the worker of a task that only waits', async () => {
    const pool = testPool({ threads: 1 });
    const latch = newLatch();
    open(latch);
    const task = pool.spawnCompute(() => new Promise(() => waitAt(latch)));
    await arrived(latch);
    task.cancel();
    expect((await failure(task)).name).toBe('AbortError');
    expect(await pool.spawnCompute(() => 'next')).toBe('next');
  });

  test('follows from a failure in a join or a scope', async () => {
    const pool = testPool();
    const latch = newLatch();
    const [hang, fail] = [() => waitAt(latch), () => Promise.reject('failed')];
    expect(await failure(pool.join(hang, fail))).toBe('failed');
    expect(await failure(pool.scope((s) => (s.spawn(fail), s.spawn(hang))))).toBe('failed');
    expect(pool.isIdle).toBe(true);
  });
});
