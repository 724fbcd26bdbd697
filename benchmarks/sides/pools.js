import { fileURLToPath } from 'node:url';
import { byBatchSize, cores, createBatch } from './batches.js';

const filename = fileURLToPath(new URL('pool-worker.js', import.meta.url));
// With a second batch waiting on each worker, none idles while the caller handles a result.
const tuned = { filename, minThreads: cores, maxThreads: cores, concurrentTasksPerWorker: 2 };

const pools = {
  async piscina() {
    const { Piscina } = await import('piscina');
    const pool = new Piscina(tuned);
    return { run: (task) => pool.run(task), close: () => pool.destroy() };
  },
  async tinypool() {
    const { Tinypool } = await import('tinypool');
    const pool = new Tinypool(tuned);
    return { run: (task) => pool.run(task), close: () => pool.destroy() };
  },
  async workerpool() {
    const { default: workerpool } = await import('workerpool');
    const script = fileURLToPath(new URL('workerpool-worker.js', import.meta.url));
    const pool = workerpool.pool(script, { minWorkers: cores, maxWorkers: cores });
    return { run: (task) => pool.exec('run', [task]), close: () => pool.terminate() };
  },
};

export const poolNames = Object.keys(pools);

/** Keeps two batches a core in flight, so that a failure leaves the rest unsent. */
async function runBatches(pool, name, workload, source, batchSize) {
  const input = workload.allocate?.(source) ?? source;
  const states = [];
  let count = Math.ceil(input.size / batchSize);
  let next = 0;
  async function submitInTurn() {
    while (next < count) {
      const index = next++;
      const batch = createBatch(workload, input, index, batchSize);
      states[index] = await pool.run({ name, batch });
      if (workload.failed?.(states[index])) count = 0;
    }
  }
  await Promise.all(Array.from({ length: Math.min(2 * cores, count) }, submitInTurn));
  return workload.merge(states);
}

/** A side for each pool library, with one worker a core. */
export function poolSides(name, workload, input, defer) {
  const side = (create) => ({
    async open() {
      const pool = await create();
      defer(pool.close);
      return {
        variants: byBatchSize(input.size, (n) => runBatches(pool, name, workload, input, n)),
      };
    },
  });
  return Object.fromEntries(poolNames.map((pool) => [pool, side(pools[pool])]));
}
