import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { onCaller, perThread, range } from 'pariter';
import { program } from '../process/support.js';
import { eachMode } from '../support/threads.js';
import { failure, runners, testPool, until, words } from './support.js';

const upTo = (n) => Array.from({ length: n }, (_, i) => i);
const threadId = () => process.getBuiltinModule('node:worker_threads').threadId;

describe('perThread', () => {
  function counted() {
    const counts = words(2);
    const value = perThread(
      () => (Atomics.add(counts, 0, 1), { thread: threadId(), uses: 0, table: new WeakMap() }),
      (made) => void (made.thread === threadId() && Atomics.add(counts, 1, 1)),
    );
    return { value, counts };
  }

  test.each(eachMode)(
    'is made once on each thread, and torn down by shutdown: %s',
    async (_name, on) => {
      const [pool, { value, counts }] = [testPool(), counted()];
      const threads = new Set();
      for (let run = 0; run < 3; run++) {
        const pairs = await on(range(200).withPool(pool))
          .map(() => [value.get().thread, threadId()])
          .collect();
        for (const [madeOn, usedOn] of pairs) expect(threads.add(usedOn) && madeOn).toBe(usedOn);
      }
      expect([...counts]).toEqual([threads.size, 0]);
      await pool.shutdown();
      expect([...counts]).toEqual([threads.size, threads.size]);
    },
  );

  test('is shared by tasks, nested tasks and runs, however they reach it', async () => {
    const [pool, { value }] = [testPool({ threads: 1 }), counted()];
    const services = new Map([['db', { value }]]);
    const use = () => ++value.get().uses;
    expect(await pool.spawnCompute(use)).toBe(1);
    expect(await pool.spawnCompute(() => ++services.get('db').value.get().uses)).toBe(2);
    expect(await range(2).map(use).withPool(pool).offload().collect()).toEqual([3, 4]);
    expect(await pool.scope((s) => s.spawn((inner) => inner.spawn(use)))).toEqual([undefined, 5]);
  });

  test.each([{ idleTimeoutMs: 30 }, { recycleAfter: { tasks: 1 } }])(
    'is torn down when a worker retires: %j',
    async (options) => {
      const [pool, { value, counts }] = [testPool(options), counted()];
      await pool.spawnCompute(() => void value.get());
      await until(() => counts[1] === 1);
      expect(await pool.spawnCompute(() => value.get().uses)).toBe(0);
      await pool.shutdown();
      expect([...counts]).toEqual([2, 2]);
    },
  );

  test('an init that fails is tried again, and a teardown that fails rejects shutdown', async () => {
    const [pool, tries] = [testPool({ threads: 1 }), words()];
    const flaky = perThread(
      async () => (Atomics.add(tries, 0, 1) === 0 ? null.x : 'open'),
      (state) => Promise.reject(new RangeError(`still ${state}`)),
    );
    await expect(pool.spawnCompute(() => flaky.get())).rejects.toThrow(TypeError);
    expect(await pool.spawnCompute(() => flaky.get())).toBe('open');
    await expect(pool.shutdown()).rejects.toThrow(new RangeError('still open'));
    expect(pool.stats().workers).toBe(0);
  });

  test('terminate ends a shutdown that waits for a teardown', async () => {
    const pool = testPool();
    const stuck = perThread(
      () => 0,
      () => new Promise(() => {}),
    );
    await pool.spawnCompute(() => stuck.get());
    const closing = pool.shutdown();
    await sleep(50);
    await expect(Promise.all([pool.terminate(), closing])).resolves.toHaveLength(2);
  });

  test('a write by its init that workers would lose is refused', async () => {
    let opened = 0;
    const value = perThread(() => void opened++);
    await expect(testPool().spawnCompute(() => value.get())).rejects.toThrow('`opened++`');
  });

  test('a script that just ends tears every value down, and those may still call back', async () => {
    const files = {
      'tally.mjs': `import { onCaller, perThread } from 'pariter';
        export const totals = [];
        const report = onCaller((count) => void totals.push(count));
        export const tally = perThread(() => ({ count: 0 }), async ({ count }) => { await report(count); throw new Error('noted'); });`,
    };
    const main = `import { tally, totals } from './tally.mjs';
      await p.range(500).offload().forEach(() => { tally.get().count++; });
      await p.range(7).numThreads(1).forEach(() => { tally.get().count++; });
      process.on('exit', () => print(totals.reduce((a, b) => a + b, 0)));`;
    const { printed, stderr } = await program(main, { files });
    expect(printed).toEqual([507]);
    expect(stderr).toMatch('A teardown of perThread failed: Error: noted');
  });
});

describe('onCaller', () => {
  class SaveError extends Error {
    constructor(id) {
      super(`row ${id}`, { cause: new TypeError('locked') });
      this.id = id;
    }
  }

  test.each(eachMode)(
    'runs here, in the context of the call, on what cannot cross: %s',
    async (_name, on) => {
      const [store, rows] = [new AsyncLocalStorage(), new Map()];
      const save = onCaller(
        async (n, tags) => (rows.set(n, store.getStore()), new Set([...tags, threadId()])),
      );
      const results = await store.run('request', () =>
        on(range(200))
          .mapAsync((n) => save(n, [`#${n}`]))
          .collect(),
      );
      expect(results).toEqual(upTo(200).map((n) => new Set([`#${n}`, threadId()])));
      expect([...rows.values()]).toEqual(Array(200).fill('request'));
    },
  );

  describe.each(runners)('with %s', (_name, runner) => {
    test('its errors arrive whole, on the worker and back here', async () => {
      const pool = testPool({ runner });
      const save = onCaller((id) => Promise.reject(new SaveError(id)));
      const seen = await pool.spawnCompute(() =>
        save(1).catch((e) => [e instanceof SaveError, e.id, e.cause.name]),
      );
      expect(seen).toEqual([true, 1, 'TypeError']);
      const error = await failure(pool.spawnCompute(() => save(2)));
      expect([error instanceof SaveError, error.message, error.stack]).toEqual([
        true,
        'row 2',
        expect.stringContaining('resources.test'),
      ]);
    });

    test('what cannot cross is an error of that call', async () => {
      const give = onCaller(() => new WeakMap());
      const messages = await testPool({ runner }).spawnCompute(() =>
        Promise.all([give(), give(new WeakSet())].map((call) => call.catch((e) => e.message))),
      );
      expect(messages).toEqual([
        expect.stringMatching(/result.*WeakMap/),
        expect.stringMatching(/arguments.*WeakSet/),
      ]);
    });

    test('a flood is held back, and arrives in order before the result', async () => {
      const pool = testPool({ runner, threads: 1 });
      let [seen, pending, most] = [[], 0, 0];
      const note = onCaller(async (n) => {
        seen.push(n);
        most = Math.max(most, ++pending);
        await sleep(1);
        pending--;
      });
      const floods = [
        () => pool.spawnCompute(() => upTo(3000).forEach((n) => void note(n))),
        () => pool.spawnCompute(() => Promise.all(upTo(3000).map((n) => note(n)))),
        () =>
          range(3000)
            .withPool(pool)
            .offload()
            .forEach((n) => void note(n)),
      ];
      for (const flood of floods) {
        seen = [];
        await flood();
        // A pipeline may run its items in any order.
        expect(flood === floods[2] ? seen.sort((a, b) => a - b) : seen).toEqual(upTo(3000));
      }
      expect(most).toBeLessThan(200);
    });

    test('after a cancellation it is called no more, and the worker is kept', async () => {
      const pool = testPool({ runner, threads: 1 });
      let calls = 0;
      const never = onCaller(() => (calls++, new Promise(() => {})));
      const starts = [
        (signal) =>
          range(1e9)
            .withPool(pool)
            .withSignal(signal)
            .offload()
            .forEachAsync((n) => never(n)),
        (signal) =>
          range(1e9)
            .withPool(pool)
            .withSignal(signal)
            .offload()
            .forEach((n) => void never(n)),
        (signal) =>
          pool.spawnCompute(() => Promise.all(upTo(500).map((n) => never(n))), { signal }),
      ];
      for (const start of starts) {
        const controller = new AbortController();
        const work = start(controller.signal);
        await until(() => calls > 0);
        controller.abort();
        const before = calls;
        expect(await failure(work)).toBe(controller.signal.reason);
        expect(await pool.spawnCompute(() => 'free')).toBe('free');
        expect(calls).toBe(before);
        calls = 0;
      }
      await sleep(400);
      expect(pool.stats().workersLost).toBe(0);
    });
  });

  test('progress arrives while a task is still computing', async () => {
    const heard = words();
    const progress = onCaller(() => void Atomics.add(heard, 0, 1));
    const task = testPool().spawnCompute(() => {
      for (let n = 0; n < 300; n++) {
        void progress();
        while (Atomics.load(heard, 0) < n - 20);
      }
    });
    await task;
    expect(heard[0]).toBe(300);
  });

  test('a function that waits for a task of the same pool does not deadlock', async () => {
    const pool = testPool({ threads: 1 });
    const double = onCaller(async (n) => (await sleep(1), pool.spawnCompute(() => n * 2)));
    expect(await pool.spawnCompute(() => double(4))).toBe(8);
    expect(await pool.scope((s) => s.spawn((inner) => inner.spawn(() => double(5))))).toEqual([
      undefined,
      10,
    ]);
  });

  test('one that is made on a worker refuses to run there', async () => {
    await expect(testPool().spawnCompute(() => onCaller(() => 1)())).rejects.toThrow(
      'called on a worker',
    );
  });
});
