import { join } from 'node:path';
import { Redis } from 'ioredis';
import { par, range } from 'pariter';
import { connectCluster } from 'pariter/bullmq';
import * as processes from '../../packages/pariter/test/cluster/processes.js';
import { same } from '../harness.js';
import { churn } from '../support/churn.js';
import { roundsFor } from '../support/rounds.js';

/** What the library aims at, in `chunk-rules.ts`. */
const CHUNK_MS = 200;
const ITEMS = 2000;

/** Starts Redis and two workers of one thread each. */
async function startCluster(defer) {
  if (!processes.hasRedis()) throw new Error('This suite needs redis-server.');
  const redis = await processes.startRedis();
  const home = join(import.meta.dirname, '../..');
  const workers = await Promise.all([1, 2].map(() => processes.startWorker(home, redis.url)));
  defer(() => Promise.all([...workers.map((worker) => worker.stop()), redis.remove()]));
  return { redis: redis.url, secret: processes.SECRET };
}

async function speed({ compare, figure, defer }) {
  const options = await startCluster(defer);
  const rounds = Math.round(roundsFor(10_000) / ITEMS);
  const work = (n) => churn(n, rounds);
  const ms = await compare(
    {
      loop: () => Array.from({ length: ITEMS }, (_, n) => work(n)),
      // A new connection gets new threads, as a script that runs once does.
      async pariter() {
        const cluster = await connectCluster(options);
        const results = range(ITEMS).map(work).simd(false).withPool(cluster).collect();
        return results.finally(() => cluster.shutdown());
      },
    },
    { warm: false, rounds: 3 },
  );
  figure('against the loop', ms.loop / ms.pariter, { atLeast: 1.6 });
}

/** Chunks with no work in them, each of which carries `bytes` both ways. */
const cost = (chunks, bytes) =>
  async function run({ figure, defer }) {
    const options = await startCluster(defer);
    const [cluster, client] = [await connectCluster(options), new Redis(options.redis)];
    const redisMs = async () => {
      const times = (await client.info('cpu')).matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm);
      return [...times].reduce((sum, [, seconds]) => sum + 1000 * seconds, 0);
    };
    const item = new Uint8Array(bytes);
    const echoed = par(Array(chunks).fill(item)).map((each) => each.slice());
    const [redisBefore, callerBefore] = [await redisMs(), process.cpuUsage()];
    let received = 0;
    for await (const { length } of echoed.chunkSize(1).withPool(cluster)) received += length;
    const { user, system } = process.cpuUsage(callerBefore);
    const [caller, redis] = [(user + system) / 1000, (await redisMs()) - redisBefore];
    same(received, chunks * bytes);
    await Promise.all([cluster.shutdown(), client.quit()]);
    figure("the caller's processor time for a chunk", caller / chunks, { unit: 'ms' });
    figure("Redis's processor time for a chunk", redis / chunks, { unit: 'ms' });
    const threads = Math.floor((CHUNK_MS * chunks) / Math.max(caller, redis));
    figure('projected threads that one run can feed', threads, { unit: '' });
  };

export default {
  title: 'A cluster on loopback',
  rows: [
    { name: 'speed', title: 'ten seconds of arithmetic, on two workers', run: speed },
    { name: 'small-chunks', title: '3,000 chunks of 100 bytes each way', run: cost(3000, 100) },
    { name: 'large-chunks', title: '300 chunks of 1 MB each way', run: cost(300, 1e6) },
  ],
};
