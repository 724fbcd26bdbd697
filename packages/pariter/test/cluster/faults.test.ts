import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { range } from 'pariter';
import { until } from './processes.js';
import { describeWithRedis, errorOf, pause, testWithRig, upTo } from './support.js';

/** A run of 60 slow items. `started` resolves once it is well under way. */
function slowRun(cluster) {
  let done = 0;
  const result = range(60)
    .map((n) => (pause(50), n * n))
    .withPool(cluster)
    .onProgress((progress) => (done = progress.done))
    .collect();
  result.catch(() => {});
  return { result, started: until(() => done >= 5) };
}
const SQUARES = upTo(60).map((n) => n * n);

/** The queue and the jobs of a run that waits for its first worker. */
async function waitingJobs(rig, client) {
  const key = await until(async () => (await client.keys('*:wait'))[0]);
  const queue = new Queue(key.split(':')[1], { connection: client, prefix: 'pariter' });
  rig.defer(() => queue.close());
  const jobs = await until(() => queue.getWaiting().then((all) => all.length === 2 && all));
  return { queue, jobs };
}

/** Two chunks, each of which notes that it ran. */
function notingRun(cluster, log) {
  writeFileSync(log, '');
  return range(2)
    .map((n) => (appendFileSync(log, `${n}`), pause(200), n + 1))
    .withPool(cluster)
    .collect();
}

describeWithRedis('faults in a cluster', () => {
  testWithRig('a worker is killed in mid-run', async (rig) => {
    const [first, second] = await Promise.all([rig.worker(), rig.worker()]);
    const { result, started } = slowRun(await rig.cluster());
    await started;
    await first.stop('SIGKILL');
    expect(await result).toEqual(SQUARES);
    expect(second.output).toMatch(/Redoing chunk/);
  });

  testWithRig('a run starts before any worker, and outlives the first', async (rig) => {
    const { result, started } = slowRun(await rig.cluster());
    const first = await rig.worker();
    await started;
    expect(await first.stop('SIGTERM')).toBe(0);
    const second = await rig.worker();
    expect(await result).toEqual(SQUARES);
    // The first finished its chunk, so none was lost.
    expect(second.output).not.toMatch(/Redoing/);
    expect(first.output).toMatch(/Got SIGTERM[^]*Left run[^]*Stopped\./);
  });

  for (const [signal, how] of [
    ['SIGTERM', 'with its data'],
    ['SIGKILL', 'empty'],
  ]) {
    testWithRig(`Redis comes back ${how}`, async (rig) => {
      const worker = await rig.worker({ threads: 2 });
      const { result, started } = slowRun(await rig.cluster());
      await started;
      await rig.redis.stop(signal);
      await sleep(1500);
      await rig.redis.start();
      expect(await result).toEqual(SQUARES);
      expect(worker.output).toMatch(/Lost Redis[^]*is back/);
    });
  }

  testWithRig('connections are cut again and again', async (rig) => {
    await rig.worker({ threads: 2 });
    const client = rig.client();
    const { result, started } = slowRun(await rig.cluster());
    await started;
    for (const type of ['pubsub', 'normal', 'pubsub', 'normal']) {
      await client.client('KILL', 'TYPE', type);
      await sleep(250);
    }
    expect(await result).toEqual(SQUARES);
  });

  for (const [signal, how] of [
    ['SIGKILL', 'is gone'],
    ['SIGSTOP', 'stops answering'],
  ]) {
    testWithRig(`Redis ${how} for good`, async (rig) => {
      const worker = await rig.worker();
      const cluster = await rig.cluster({ timeoutMs: 2000 });
      const { result, started } = slowRun(cluster);
      await started;
      rig.redis.signal(signal);
      expect((await errorOf(result)).message).toMatch(/^Redis at 127.* unreachable for 2 s/);
      await cluster.shutdown();
      expect(await worker.stop('SIGTERM')).toBe(0);
    });
  }

  testWithRig('a job that is delivered twice counts once', async (rig) => {
    const log = join(rig.folder(), 'log');
    const result = notingRun(await rig.cluster(), log);
    const { queue, jobs } = await waitingJobs(rig, rig.client());
    for (const { name, data } of jobs) await queue.add(name, data, { removeOnComplete: true });
    await rig.worker({ threads: 4 });
    expect(await result).toEqual([1, 2]);
    expect([...readFileSync(log, 'utf8')].sort().join('')).toBe('0011');
  });

  const alterations = {
    'an altered ticket': ({ jobs: [job] }) =>
      job.updateData({ ticket: job.data.ticket.replace(/"chunk":\d/, '"chunk":7') }),
    'a job without a signature': ({ jobs: [job] }) =>
      job.updateData({ ticket: job.data.ticket.slice(65) }),
    'a job that is no JSON': ({ queue, jobs: [job] }, client) =>
      client.hset(queue.toKey(job.id), 'data', '{'),
    'altered code': async (_, client) => {
      const [key] = await client.keys('pariter:run:*');
      for (const [field, bytes] of Object.entries(await client.hgetallBuffer(key))) {
        const text = bytes.toString('latin1').replace('n + 1', 'n + 5');
        await client.hset(key, field, Buffer.from(text, 'latin1'));
      }
    },
    "another chunk's input": async (_, client) => {
      const [key] = await client.keys('pariter:run:*');
      await client.hset(key, 'input:0', await client.hgetBuffer(key, 'input:1'));
    },
    'a made-up result': async (_, client) => {
      const [key] = await client.keys('pariter:run:*');
      await client.hset(key, 'result:0', Buffer.alloc(100, 1));
    },
  };
  for (const [name, alter] of Object.entries(alterations)) {
    testWithRig(`${name} is not used, and the chunk is sent again`, async (rig) => {
      const [log, client] = [join(rig.folder(), 'log'), rig.client()];
      const result = notingRun(await rig.cluster(), log);
      await alter(await waitingJobs(rig, client), client);
      await rig.worker();
      expect(await result).toEqual([1, 2]);
      expect([...readFileSync(log, 'utf8')].sort().join('')).toBe('01');
    });
  }

  testWithRig('a worker drops an unsigned job, and says so', async (rig) => {
    const [worker, client] = [await rig.worker(), rig.client()];
    const key = await until(async () => (await client.keys('*:stalled-check'))[0]);
    const queue = new Queue(key.split(':')[1], { connection: client, prefix: 'pariter' });
    const { id } = await queue.add('chunk', { ticket: '{"run":"mine"}' });
    await worker.says(/Dropped job "1", since it is not signed/);
    await until(async () => !(await queue.getJob(id)));
    expect(worker.output).not.toMatch(/Joined/);
    await queue.close();
  });

  testWithRig('a chunk that keeps ending its thread fails the run by name', async (rig) => {
    await rig.worker({ threads: 2 });
    const cluster = await rig.cluster();
    const marker = join(rig.folder(), 'crashed');
    const crashing = (isOnce) =>
      range(40)
        .chunkSize(10)
        .withPool(cluster)
        .map((n) => {
          if (n !== 25 || (isOnce && existsSync(marker))) return n;
          writeFileSync(marker, '');
          return process.exit(3);
        })
        .sum();
    expect(await crashing(true)).toBe(780);
    expect((await errorOf(crashing(false))).message).toMatch(
      /lost 3 times while running items 20 to 29 of the source.*code 3/,
    );
  });

  const killing = (cluster) =>
    range(40)
      .chunkSize(10)
      .withPool(cluster)
      .forEach((n) => void (n === 25 && process.kill(process.pid, 'SIGKILL')));

  testWithRig('a chunk that keeps killing processes fails the run by name', async (rig) => {
    await Promise.all(upTo(4).map(() => rig.worker()));
    const error = await errorOf(killing(await rig.cluster()));
    expect(error.message).toMatch(/lost 3 times while running items 20 to 29 of the source/);
  });

  testWithRig('a chunk that has killed the last worker is named too', async (rig) => {
    await rig.worker();
    const error = await errorOf(killing(await rig.cluster({ timeoutMs: 1000 })));
    expect(error.message).toMatch(/^No worker .* lost while running items 20 to 29 of the source/);
  });

  testWithRig('shutdown lets a run finish, and terminate does not', async (rig) => {
    await rig.worker({ threads: 4 });
    const [first, second] = [await rig.cluster(), await rig.cluster()];
    const runs = [slowRun(first), slowRun(second)];
    await Promise.all([first.shutdown(), second.terminate()]);
    expect(await runs[0].result).toEqual(SQUARES);
    runs[1].started.catch(() => {});
    expect((await errorOf(runs[1].result)).name).toBe('PoolClosedError');
    expect((await errorOf(range(3).withPool(first).sum())).name).toBe('PoolClosedError');
  });
});
