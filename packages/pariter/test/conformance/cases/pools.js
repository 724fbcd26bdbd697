import { fails, same } from '../assert.js';

/** A case that gets a pool of two workers, which is terminated afterwards. */
const withPool = (name, run, needs = []) => ({
  name,
  needs: ['threads', ...needs],
  async run(pariter) {
    const pool = pariter.createPool({ threads: 2 });
    try {
      await run(pool, pariter);
    } finally {
      await pool.terminate();
    }
  },
});

export default [
  withPool(
    'onCaller, perThread and teardowns serve callbacks and tasks',
    async (pool, pariter) => {
      const { onCaller, perThread, range } = pariter;
      const heard = [];
      const note = onCaller((text) => heard.push(text));
      const counter = perThread(
        () => ({ count: 0 }),
        ({ count }) => note(`counted ${count}`),
      );
      const run = range(20)
        .withPool(pool)
        .offload()
        .numThreads(1)
        .using(
          () => 'state',
          (state) => note(state),
        );
      await run.forEach(() => void counter.get().count++);
      same(await pool.spawnCompute(() => note('task')), 2);
      await pool.shutdown();
      same(heard, ['state', 'task', 'counted 20']);
    },
    ['captures'],
  ),
  withPool('a task times out, and a worker is recycled', async (pool, { createPool }) => {
    await fails(
      () => pool.spawnCompute(() => new Promise(() => {}), { timeoutMs: 20 }),
      /timeoutMs/,
    );
    const recycling = createPool({ threads: 1, recycleAfter: { tasks: 1 } });
    same(
      await recycling.join(
        () => 1,
        () => 2,
      ),
      [1, 2],
    );
    same(recycling.stats().workersStarted, 2);
    await recycling.shutdown();
  }),
  withPool('tasks run on workers', async (pool) => {
    same(await pool.spawnCompute(() => 6 * 7), 42);
    same(await pool.spawnOn(1, async () => 'one'), 'one');
    same(await pool.broadcast((thread) => typeof thread), ['number', 'number']);
    const joined = pool.join(
      () => 1,
      () => 'two',
    );
    same(await joined, [1, 'two']);
    same(await pool.spawnAsync(async () => 'here'), 'here');
    await pool.whenIdle();
    same([pool.isIdle, pool.tasksInFlight], [true, 0]);
  }),
  withPool(
    'tasks capture',
    async (pool) => {
      const words = 'a b c'.split(' ');
      same(await pool.spawnCompute(() => words.join('-')), 'a-b-c');
    },
    ['captures'],
  ),
  withPool('a scope waits for the tasks that its tasks spawn', async (pool) => {
    const results = await pool.scope((scope) => {
      scope.spawn((inner) => {
        inner.spawn(() => 'nested');
        return 'first';
      });
      scope.spawn(() => 'second');
    });
    same(results, ['first', 'second', 'nested']);
  }),
  withPool('a task that never ends is cancelled, and the pool goes on', async (pool) => {
    const controller = new AbortController();
    const channel = new BroadcastChannel('pariter-stuck');
    channel.onmessage = () => controller.abort(new Error('stuck'));
    const spin = () => {
      new BroadcastChannel('pariter-stuck').postMessage('started');
      for (;;);
    };
    await fails(() => pool.spawnCompute(spin, { signal: controller.signal }), /^Error: stuck$/);
    channel.close();
    same(await pool.broadcast(() => 'alive'), ['alive', 'alive']);
  }),
  withPool('a worker that crashes is replaced', async (pool) => {
    const crash = () =>
      new Promise(() =>
        setTimeout(() => {
          throw new Error('outside any task');
        }),
      );
    await fails(() => pool.spawnCompute(crash), /^WorkerCrashError: /);
    same(await pool.broadcast(() => 'alive'), ['alive', 'alive']);
  }),
  withPool(
    'a pool that is shut down finishes its work and takes no more',
    async (pool, { range }) => {
      const numbers = range(100).map((n) => n);
      const accepted = pool.install(() => numbers.offload().sum());
      await pool.shutdown();
      same(await accepted, 4950);
      await fails(() => numbers.withPool(pool).sum(), /^PoolClosedError: /);
    },
  ),
];
