/** What the piscina versions share. It is copied beside the patched file and its worker file. */
const { readdirSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');
const { isMainThread } = require('node:worker_threads');

const threads = availableParallelism();
const batchesPerCore = Number(process.env.BATCHES_PER_CORE ?? 16);

function createPool(size) {
  const { Piscina } = require('piscina');
  const workerFile = readdirSync(__dirname).find((name) => name.startsWith('piscina-worker.'));
  return new Piscina({
    filename: join(__dirname, workerFile),
    argv: process.argv.slice(2),
    minThreads: size,
    maxThreads: size,
    concurrentTasksPerWorker: 2,
  });
}

/** With this set, a short run starts no thread, as a library inside a package must see to. */
const runsFirst = process.env.RUN_FIRST === '1';
const FIRST_MS = 250;
const TURN_MS = 4;

// On import, so that the workers start while the tool reads its options and finds its files.
const pool = isMainThread && !runsFirst ? createPool(threads) : undefined;

exports.mapInPool = async (items, data, callback) => {
  const size = Math.ceil(items.length / (threads * batchesPerCore));
  if (runsFirst) return mapHereFirst(items, data, callback, size);
  const batches = [];
  for (let from = 0; from < items.length; from += size)
    batches.push(pool.run({ items: items.slice(from, from + size), data }));
  return (await Promise.all(batches)).flat();
};

/** The calling thread works throughout, and the other cores join once the run has proved long. */
async function mapHereFirst(items, data, callback, size) {
  const results = new Array(items.length);
  let next = 0;
  async function feed(pool) {
    while (next < items.length) {
      const from = next;
      next += Math.min(size, Math.ceil((items.length - from) / (4 * threads)));
      const batch = await pool.run({ items: items.slice(from, next), data });
      batch.forEach((result, at) => (results[from + at] = result));
    }
  }
  async function workHere() {
    for (let turnAt = 0; next < items.length;) {
      const at = next++;
      results[at] = await callback(items[at]);
      if (performance.now() < turnAt) continue;
      await new Promise(setImmediate);
      turnAt = performance.now() + TURN_MS;
    }
  }
  let feeding = [];
  const timer = setTimeout(() => {
    const pool = createPool(threads - 1);
    feeding = Array.from({ length: 2 * (threads - 1) }, () => feed(pool));
  }, FIRST_MS);
  await Promise.all([workHere(), workHere()]);
  clearTimeout(timer);
  await Promise.all(feeding);
  return results;
}

/** A worker's task. `setUp(data)` runs once, and gives the function for one item. */
exports.serve = (setUp) => {
  let ready;
  return async ({ items, data }) => {
    const work = await (ready ??= setUp(data));
    return Promise.all(items.map((item) => work(item)));
  };
};
