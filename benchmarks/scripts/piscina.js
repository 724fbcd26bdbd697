import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { printDigest } from './digest.js';

const [job, count, batchesPerCore] = process.argv.slice(2);
const threads = availableParallelism();
// First of all, so that the workers start while the items are made.
const pool = new Piscina({
  filename: new URL('piscina-worker.js', import.meta.url).href,
  workerData: job,
  minThreads: threads,
  maxThreads: threads,
  concurrentTasksPerWorker: 2,
});
const { createItems } = await import(`./${job}/items.js`);

const items = createItems(Number(count));
const size = Math.ceil(items.length / (threads * Number(batchesPerCore)));
const batches = [];
for (let from = 0; from < items.length; from += size)
  batches.push(pool.run(items.slice(from, from + size)));
printDigest((await Promise.all(batches)).flat());
