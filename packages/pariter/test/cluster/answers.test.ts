import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as pariter from 'pariter';
import { onCaller, par, parFile, parSlice, range, sharedArray } from 'pariter';
import { ClusterError } from 'pariter/bullmq';
import { casesFor } from '../conformance/suite.js';
import { testRandomPipelines } from '../support/random-pipelines.js';
import { sources } from '../support/steps.js';
import { until } from './processes.js';
import { describeWithRedis, errorOf, pause, Rig, upTo } from './support.js';

describeWithRedis('a cluster of two workers', () => {
  const rig = new Rig();
  let cluster, workers, client;
  beforeAll(async () => {
    await rig.open();
    workers = await Promise.all([rig.worker(), rig.worker({ threads: 2 })]);
    [cluster, client] = [await rig.cluster(), rig.client()];
  });
  afterAll(() => rig.close());
  const on = (pipeline) => pipeline.withPool(cluster);
  const linesOf = (path) => readFileSync(path, 'utf8').split('\n').slice(0, -1);

  describe('conformance', () => {
    const placements = {
      'in small chunks': (pipeline) => on(pipeline).offload().chunkSize(7),
      'by default': on,
    };
    const has = { captures: true, threads: true, sharedMemory: false };
    /** For the cases that place their pipelines themselves. */
    const clustered = {
      ...pariter,
      par: (items) => on(par(items)),
      range: (...bounds) => on(range(...bounds)),
    };
    for (const { name, run } of casesFor(has, placements)) {
      // That case captures `range`, which here would hold the cluster. A test below stands in for it.
      if (/a pipeline of its own/.test(name)) continue;
      test(name, () => run(/, (in small chunks|by default)/.test(name) ? pariter : clustered));
    }
  });

  describe('random pipelines', () => {
    const unshared = Object.keys(sources).filter((name) => name !== 'shared');
    testRandomPipelines(
      () => cluster,
      (pipeline) => pipeline,
      100,
      unshared,
    );
  });

  test('every callback runs on a worker, and all threads take part', async () => {
    let report;
    const pids = await on(range(40))
      .map(() => (pause(30), process.pid))
      .onReport((given) => (report = given))
      .collect(Set);
    expect([...pids].sort()).toEqual(workers.map(({ child }) => child.pid).sort());
    expect(cluster.threadCount).toBe(3);
    expect(report.threads.map(({ isCaller }) => isCaller)).toEqual([false, false, false]);
    expect(report.threads.reduce((sum, { items }) => sum + items, 0)).toBe(40);
    expect(report.decision).toMatch(/cluster/);
  });

  test('using makes one state on each thread, and tears it down before the promise settles', async () => {
    const log = join(rig.folder(), 'log');
    const run = (failAt) =>
      on(range(30))
        .chunkSize(1)
        .using(
          (thread) => (appendFileSync(log, `made ${thread}\n`), thread),
          (thread) => (pause(50), appendFileSync(log, `closed ${thread}\n`)),
        )
        .forEach((n) => {
          pause(5);
          if (n === failAt) throw new RangeError('bad');
        });
    for (const failAt of [-1, 20]) {
      writeFileSync(log, '');
      await run(failAt).catch((error) => expect(error.message).toBe('bad'));
      const [made, closed] = ['made', 'closed'].map((word) =>
        linesOf(log).flatMap((line) => (line.startsWith(word) ? line.split(' ')[1] : [])),
      );
      expect(closed.sort()).toEqual([...new Set(made)].sort());
      expect([1, 2, 3]).toContain(made.length);
    }
  });

  test('an error in making or tearing down a state fails the run', async () => {
    const fail = () => {
      throw new TypeError('no state');
    };
    for (const steps of [[fail], [() => 1, fail]]) {
      const run = on(range(5))
        .using(...steps)
        .map((n) => n);
      await expect(run.sum()).rejects.toMatchObject({ name: 'TypeError', message: 'no state' });
    }
  });

  test("a callback's error keeps its class, and is not retried", async () => {
    class BadRow extends Error {}
    const log = join(rig.folder(), 'log');
    const run = on(range(10)).forEach((n) => {
      appendFileSync(log, `${n}\n`);
      if (n === 0) throw new BadRow('first');
    });
    expect(await errorOf(run)).toBeInstanceOf(BadRow);
    expect(linesOf(log).filter((line) => line === '0')).toEqual(['0']);
  });

  test('a file is read by the caller', async () => {
    const lines = upTo(60_000).map((n) => `line ${n} é`);
    const text = lines.join('\r\n');
    for (const content of [text, gzipSync(text)]) {
      const path = join(rig.folder(), 'lines');
      writeFileSync(path, content);
      const read = on(parFile(path).lines()).map((line) => line.toUpperCase());
      expect(await read.collect()).toEqual(lines.map((line) => line.toUpperCase()));
    }
  });

  test('an endless source is read only a little ahead of a for await loop', async () => {
    let read = 0;
    function* endless() {
      for (;;) yield read++;
    }
    const seen = [];
    for await (const n of on(par(endless())).map((n) => n * 2)) {
      if (seen.push(n) === 200) break;
    }
    expect(seen).toEqual(upTo(200).map((n) => n * 2));
    expect(read).toBeLessThan(2000);
  });

  test('a range sends only its bounds, and runs as SIMD', async () => {
    const received = async () => Number(/net_input_bytes:(\d+)/.exec(await client.info())[1]);
    const before = await received();
    let report;
    const odd = on(range(2e7))
      .filter((n) => (n & 1) === 1)
      .simd(true);
    expect(await odd.onReport((given) => (report = given)).count()).toBe(1e7);
    expect((await received()) - before).toBeLessThan(1e6);
    expect(report.simd.items).toBe(2e7);
  });

  test('writes to items, sorts and nested pipelines give what they give on threads', async () => {
    const rows = upTo(300).map((n) => ({ n: (n * 37) % 101 }));
    await on(par(rows)).forEach((row) => void (row.twice = row.n * 2));
    expect(rows.every(({ n, twice }) => twice === n * 2)).toBe(true);
    const expected = rows.toSorted((a, b) => a.n - b.n);
    await on(parSlice(rows)).sortBy((a, b) => a.n - b.n);
    expect(rows.every((row, at) => row === expected[at])).toBe(true);
    const nested = on(range(5)).mapAsync((n) => range(n).sum());
    expect(await nested.collect()).toEqual([0, 0, 1, 3, 6]);
  });

  test('shared memory is refused, as a source, a capture or a result', async () => {
    const shared = sharedArray(Int32Array, 10);
    for (const pipeline of [
      par(shared).map((n) => n),
      range(10).map((n) => shared[n]),
      range(10).map(() => new SharedArrayBuffer(4)),
    ]) {
      const error = await errorOf(on(pipeline).collect());
      expect(error).toBeInstanceOf(ClusterError);
      expect(error.message).toMatch(/^Shared memory cannot/);
    }
  });

  test('a callback that needs the caller stays there, or is refused under offload', async () => {
    const double = onCaller((n) => n * 2);
    const doubled = on(range(4)).mapAsync((n) => double(n));
    expect(await doubled.sequentialFallback().collect()).toEqual([0, 2, 4, 6]);
    await expect(doubled.offload().collect()).rejects.toThrow(/onCaller cannot be called/);
  });

  test('what is over the size limit is named, and a chunk that is over it is split', async () => {
    const MIB = 2 ** 20;
    const big = new Uint8Array(65 * MIB);
    const errors = [
      await errorOf(on(par([big])).forEach((bytes) => bytes.length)),
      await errorOf(on(range(1)).forEach((n) => big[n])),
      await errorOf(
        on(range(1))
          .map(() => new Uint8Array(65 * MIB))
          .collect(),
      ),
    ];
    expect(errors.map(({ message }) => /^(.*) take 66 MiB.* 64 MiB/.exec(message)?.[1])).toEqual([
      'The values of item 0 of the source',
      'The callbacks and the data that all chunks need',
      'The results of item 0 of the source',
    ]);
    const items = [...upTo(300).map(() => 'a'), ...upTo(2).map(() => 'b'.repeat(33 * MIB))];
    const lengths = on(par([...items, ...upTo(5000).map(() => '')])).map((text) => text.length);
    expect(await lengths.sum()).toBe(300 + 66 * MIB);
  });

  test('a cancelled run frees a thread that is stuck in an item', async () => {
    const log = join(rig.folder(), 'log');
    writeFileSync(log, '');
    const controller = new AbortController();
    const stuck = on(range(3))
      .withSignal(controller.signal)
      .forEach(() => {
        appendFileSync(log, 'stuck\n');
        for (;;) pause(50);
      });
    await until(() => linesOf(log).length === 3);
    controller.abort(new Error('enough'));
    await expect(stuck).rejects.toThrow('enough');
    expect(await on(range(10)).sum()).toBe(45);
  });

  test("after all that, Redis holds only BullMQ's own few keys", async () => {
    expect(await on(par(upTo(1e5))).find((n) => n === 5e4)).toBe(5e4);
    const isBookkeeping = (key) => /:(meta|id|events|marker|stalled|stalled-check)$/.test(key);
    expect(await client.keys('*:run:*')).toEqual([]);
    // A worker may have taken a job just as it was withdrawn.
    await until(async () => (await client.keys('*')).every(isBookkeeping));
    await until(async () => (await client.pubsub('CHANNELS', '*:run:*')).length === 0);
  });
});
