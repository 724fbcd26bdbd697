import { setTimeout as sleep } from 'node:timers/promises';
import { err, ok, range } from 'pariter';
import {
  arrived,
  failure,
  newLatch,
  open,
  runners,
  testPool,
  waitAt,
  words,
} from '../pool/support.js';
import { printed } from '../process/support.js';
import { eachMode } from '../support/threads.js';

const [MADE, ENDED, MISUSED] = [0, 1, 2];
const threadId = () => process.getBuiltinModule('node:worker_threads').threadId;

/** Counts the states that are made and ended, and any use of one after its end or on another thread. */
function counting(pipeline, isAsync = false) {
  const counts = words(3);
  const init = () => (Atomics.add(counts, MADE, 1), { thread: threadId(), isOpen: true });
  const end = (state) => {
    Atomics.add(counts, state.isOpen && state.thread === threadId() ? ENDED : MISUSED, 1);
    state.isOpen = false;
  };
  const stateful = isAsync
    ? pipeline.using(
        async () => init(),
        (state) => sleep(15).then(() => end(state)),
      )
    : pipeline.using(init, end);
  const check = () => {
    expect(counts[MADE]).toBeGreaterThan(0);
    expect([counts[ENDED], counts[MISUSED]]).toEqual([counts[MADE], 0]);
  };
  return { stateful, counts, check };
}

const endings = {
  'a success': (p) =>
    p
      .map((n) => n)
      .take(300)
      .sum(),
  'an early exit': (p) => p.find((n) => n === 200),
  'a throw': (p) => failure(p.forEach((n) => n === 200 && null.x)),
  'a failed item': (p) => p.tryMap((n) => (n === 200 ? err(n) : ok(n))).count(),
  'an abort': (p) =>
    failure(
      p
        .map((n) => n)
        .withSignal(AbortSignal.timeout(400))
        .count(),
    ),
  async 'a break'(p) {
    for await (const n of p.map((n) => n)) if (n === 200) break;
  },
};

describe.each(eachMode)('%s', (_name, on) => {
  test.each(Object.entries(endings))(
    'every state is torn down by the time of %s',
    async (_what, end) => {
      for (const isAsync of [false, true]) {
        const { stateful, check } = counting(on(range(2 ** 40)), isAsync);
        await end(stateful);
        check();
      }
    },
  );

  test('a teardown waits for the calls that are pending', async () => {
    const { stateful, counts, check } = counting(on(range(1000)));
    const work = async (n, state) => {
      await sleep(n === 120 ? 0 : 10);
      if (!state.isOpen) Atomics.add(counts, MISUSED, 1);
      if (n === 120) throw new Error('failed');
    };
    await expect(stateful.forEachAsync(work)).rejects.toThrow('failed');
    check();
  });

  test('its error fails a run that had not failed', async () => {
    const closing = on(range(200)).using(
      () => 1,
      async () => Promise.reject(new RangeError('close')),
    );
    await expect(closing.map((n) => n).count()).rejects.toThrow(RangeError);
    await expect(closing.map((n) => n === 150 && null.x).count()).rejects.toThrow(TypeError);
  });

  test('an init that fails leaves no earlier state open', async () => {
    const { stateful, check } = counting(on(range(20)), true);
    await expect(
      stateful
        .map((n) => n)
        .using(() => null.x)
        .map((n) => n)
        .count(),
    ).rejects.toThrow(TypeError);
    check();
  });
});

test.each(runners)('a slow teardown is waited for, with %s', async (_name, runner) => {
  const slow = range(9)
    .withPool(testPool({ runner }))
    .offload()
    .using(
      () => 0,
      () => {
        for (const end = Date.now() + 1300; Date.now() < end;);
        throw new Error('reached its end');
      },
    );
  await expect(slow.map((n) => n).count()).rejects.toThrow('reached its end');
});

test('a worker that is busy elsewhere, and has made no state, is not waited for', async () => {
  const [pool, latch] = [testPool({ threads: 1 }), newLatch()];
  const task = pool.spawnCompute(() => waitAt(latch));
  await arrived(latch);
  const { stateful, check } = counting(range(40).withPool(pool));
  await stateful.forEachAsync(() => sleep(5), { concurrency: 1 });
  open(latch);
  await task;
  await pool.broadcast(() => {});
  check();
});

test('an abort waits neither for a stuck item nor for a stuck teardown', async () => {
  const base = range(4).withPool(testPool()).offload().withSignal(AbortSignal.timeout(300));
  const stuck = [
    base
      .using(
        () => 0,
        () => {},
      )
      .forEach(() => {
        for (;;);
      }),
    base
      .withPool(testPool())
      .using(
        () => 0,
        () => new Promise(() => {}),
      )
      .forEachAsync(() => sleep(400)),
  ];
  expect((await Promise.all(stuck.map(failure))).map(({ name }) => name)).toEqual([
    'TimeoutError',
    'TimeoutError',
  ]);
});

test('200 runs that open a file leave no descriptor open', async () => {
  const main = `import fs from 'node:fs';
    const run = () => p.range(50).using(() => fs.openSync('main.mjs'), (fd) => fs.closeSync(fd)).map((n, fd) => fs.fstatSync(fd).size);
    const nextDescriptor = () => { const fd = fs.openSync('main.mjs'); fs.closeSync(fd); return fd; };
    await p.defaultPool().broadcast(() => {});
    await run().offload().sum();
    const before = nextDescriptor();
    for (let i = 0; i < 200; i++) await (i % 2 ? run().offload() : run()).sum();
    print(nextDescriptor() - before);`;
  expect(await printed(main)).toEqual([0]);
});
