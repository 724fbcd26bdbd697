import { createPool, ParamsError, PoolClosedError, QueueFullError } from 'pariter';
import { arrived, failure, newLatch, open, script, testPool, until, waitAt } from './support.js';

test.each([
  [{ thread: 2 }, 'unknown key "thread"'],
  [{ threads: 0 }, 'options.threads must be a whole number from 1 to 1024, but got 0'],
  [{ maxQueue: -1 }, 'options.maxQueue'],
  [{ idleTimeoutMs: NaN }, 'options.idleTimeoutMs'],
  [{ ioConcurrency: '2' }, 'options.ioConcurrency'],
  [{ runner: {} }, 'options.runner'],
  [{ resourceLimits: { heap: 1 } }, 'resourceLimits has an unknown key "heap"'],
  [{ pinThreads: 1 }, 'options.pinThreads'],
  [4, 'options must be an object'],
])('createPool(%j) is refused', (options, message) => {
  expect(() => createPool(options)).toThrow(ParamsError);
  expect(() => createPool(options)).toThrow(message);
});

test('bad arguments throw at the call', () => {
  const pool = testPool();
  for (const method of ['spawnCompute', 'spawnAsync', 'broadcast', 'join', 'scope', 'install']) {
    expect(() => pool[method]('f')).toThrow(ParamsError);
  }
  expect(() => pool.spawnCompute(() => 1, { signal: {} })).toThrow('must be an AbortSignal');
  expect(() => pool.spawnCompute(() => 1, { timeout: 1 })).toThrow('unknown key "timeout"');
});

test('workers start one per need, and end when idle', async () => {
  const pool = testPool({ threads: 4 });
  expect(pool.stats().workers).toBe(0);
  for (let i = 0; i < 5; i++) await pool.spawnCompute(() => 1);
  expect(pool.stats().workersStarted).toBe(1);

  const brief = testPool({ idleTimeoutMs: 10 });
  expect(await brief.spawnCompute(() => new Promise((end) => setTimeout(end, 50, 1)))).toBe(1);
  await until(() => brief.stats().workers === 0);
  expect(await brief.spawnCompute(() => 2)).toBe(2);
  expect(brief.stats()).toMatchObject({ workersStarted: 2, workersLost: 0 });
});

test('maxQueue refuses work beyond the threads and the queue, and a join whole', async () => {
  const pool = testPool({ threads: 1, maxQueue: 2 });
  const one = () => 1;
  const accepted = [pool.spawnCompute(one), pool.spawnCompute(one)];
  const refused = [failure(pool.join(one, one))];
  accepted.push(pool.spawnCompute(one));
  refused.push(failure(pool.spawnCompute(one)));
  for (const error of await Promise.all(refused)) expect(error).toBeInstanceOf(QueueFullError);
  expect(await Promise.all(accepted)).toEqual([1, 1, 1]);
  expect(await pool.join(one, one)).toEqual([1, 1]);
});

test('shutdown finishes accepted work, with its nested spawns, and refuses the rest', async () => {
  const pool = testPool();
  const latch = newLatch();
  const scope = pool.scope((s) => s.spawn((s) => (waitAt(latch), s.spawn(() => 2), 1)));
  const closed = pool[Symbol.asyncDispose]();
  for (const late of [pool.spawnCompute(() => 1), pool.spawnAsync(() => 1)].map(failure)) {
    expect(await late).toBeInstanceOf(PoolClosedError);
  }
  open(latch);
  await closed;
  expect(await scope).toEqual([1, 2]);
  expect(pool.stats().workers).toBe(0);
});

test('shutdown lets a spawnAsync task start the work that it needs', async () => {
  const pool = testPool();
  const handler = pool.spawnAsync(async () => {
    const base = await pool.spawnAsync(async () => 20);
    return pool.spawnCompute(() => base + 1);
  });
  await pool.shutdown();
  expect(await handler).toBe(21);
  expect(pool.stats().workers).toBe(0);
});

test('terminate rejects what is pending, and ends a shutdown that waits', async () => {
  const pool = testPool({ threads: 1 });
  const latch = newLatch();
  const pending = [
    pool.spawnCompute(() => waitAt(latch)),
    pool.spawnOn(0, () => 1),
    pool.scope((s) => s.spawn(() => 1)),
  ].map(failure);
  await arrived(latch);
  await Promise.all([pool.shutdown(), pool.terminate()]);
  for (const error of await Promise.all(pending)) expect(error).toBeInstanceOf(PoolClosedError);
  expect(pool.stats()).toMatchObject({ workers: 0, workersStarted: 1 });
});

test('fake timers do not stop a pool', async () => {
  jest.useFakeTimers();
  try {
    const pool = testPool();
    expect(
      await pool.join(
        () => 1,
        async () => 2,
      ),
    ).toEqual([1, 2]);
    await pool.shutdown();
  } finally {
    jest.useRealTimers();
  }
});

describe('a process', () => {
  test('lives while its pool is busy, prints all its output, and then exits by itself', async () => {
    const { stdout, stderr } = await script(`
      const pool = p.createPool({ idleTimeoutMs: Infinity });
      await pool.spawnCompute(() => 1);
      pool.spawnCompute(async () => {
        await new Promise((resolve) => setTimeout(resolve, 50));
        for (let line = 0; line < 500; line++) console.log(line);
        process.stderr.write(Buffer.from('é'));
        throw new Error('detached');
      }).detach();
    `);
    expect(stdout).toBe(Array.from({ length: 500 }, (_, line) => `${line}\n`).join(''));
    expect(stderr).toBe('é');
  });

  test('is not kept alive by a cancelled task', async () => {
    const { stdout } = await script(`
      const started = new Int32Array(new SharedArrayBuffer(4));
      const task = p.defaultPool().spawnCompute(() => { for (;;) Atomics.store(started, 0, 1); });
      while (!Atomics.load(started, 0)) await new Promise((resolve) => setTimeout(resolve));
      task.cancel();
      console.log('end');
    `);
    expect(stdout).toBe('end\n');
  });

  test.each([
    ['an unawaited run', `p.range(3).offload().map(slow).sum().then(console.log)`, '3\n'],
    [
      'a reader that stops without closing',
      `const reader = p.range(1e12).offload()[Symbol.asyncIterator]();
      console.log((await reader.next()).value)`,
      '0\n',
    ],
    [
      'an aborted run whose item never ends',
      `const stuck = p.range(1).offload().withSignal(AbortSignal.timeout(200));
      console.log(await stuck.forEach(() => slow(0, Infinity)).catch((error) => error.name))`,
      'TimeoutError\n',
    ],
    [
      'a crash and a shutdown',
      `const pool = p.createPool();
      await p.range(1).withPool(pool).offload().forEach(() => process.exit(1)).catch(() => {});
      console.log(await p.range(3).withPool(pool).offload().sum());
      await pool.shutdown();
      console.log('closed')`,
      '3\nclosed\n',
    ],
  ])('exits by itself, and not too soon, after %s', async (_, code, output) => {
    const slow = `const slow = (n, ms = 30) =>
      (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms), n);`;
    expect(await script(`${slow}\n${code}`)).toEqual({ stdout: output, stderr: '' });
  });

  test('runs its preloads once, and passes its other flags on', async () => {
    const { stdout } = await script(
      `console.log(await p.defaultPool().spawnCompute(() => process.execArgv.includes('--no-addons')))`,
      ['--max-old-space-size=500', '--no-addons', '--import', './preload.cjs'],
      { NODE_OPTIONS: '--require ./preload.cjs --max-semi-space-size=8' },
    );
    expect(stdout).toBe('preloaded\ntrue\n');
  });

  test.each([[[]], [['--require', './preload.cjs']]])(
    'shows workers the variables that it sets late, with the flags %j',
    async (flags) => {
      const code = `
        const read = () => p.defaultPool().spawnOn(0, () => process.env.LATE);
        await read();
        process.env.LATE = 'set';
        console.log(await read());`;
      expect((await script(code, flags)).stdout).toMatch(/^(preloaded\n)?set\n$/);
    },
  );

  test('starts no threads from a second copy of the library on a worker', async () => {
    const { stdout } = await script(`console.log(await p.defaultPool().spawnCompute(async () => {
      const copy = await import('pariter');
      return [copy.defaultPool() === p.defaultPool(), copy.createPool({ threads: 2 }).threadCount];
    }))`);
    expect(stdout).toBe('[ false, 0 ]\n');
  });

  test('that may not start workers runs tasks itself', async () => {
    const flag = ['--permission', '--experimental-permission'].find((name) =>
      process.allowedNodeEnvironmentFlags.has(name),
    );
    const { stdout } = await script(
      `console.log(p.defaultPool().threadCount, await p.createPool({ threads: 2 }).spawnCompute(() => 7))`,
      [flag, '--allow-fs-read=*'],
    );
    expect(stdout).toBe('0 7\n');
  });

  test('sizes its default pool by configuration and environment', async () => {
    const code = `
      p.configureDefaultPool({ threads: 5, name: 'app' });
      console.log(p.defaultPool().threadCount, p.defaultPool().config.name);
      try { p.configureDefaultPool({}); } catch (error) { console.log(error.name); }
    `;
    const run = (PARITER_NUM_THREADS) => script(code, [], { PARITER_NUM_THREADS });
    expect((await run('3')).stdout).toBe('3 app\nParamsError\n');
    expect((await run('')).stdout).toBe('5 app\nParamsError\n');
    await expect(run('many')).rejects.toThrow('PARITER_NUM_THREADS must be a whole number');
  });

  (process.platform === 'linux' ? test : test.skip)('pins workers, or says why not', async () => {
    const code = `console.log(...await p.createPool({ threads: 2, pinThreads: true }).broadcast(() =>
      process.getBuiltinModule('node:fs').readFileSync('/proc/thread-self/status', 'utf8')
        .match(/Cpus_allowed_list:\\s*(.*)/)[1]))`;
    expect((await script(code)).stdout).toMatch(/^\d+ \d+\n$/);
    expect((await script(code, [], { PATH: '/nowhere' })).stderr).toContain('it needs taskset');
  });
});
