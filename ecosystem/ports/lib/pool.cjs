/** What the piscina versions share. It is copied beside the patched file and its worker file. */
const { readdirSync } = require('node:fs');
const { availableParallelism } = require('node:os');
const { join } = require('node:path');
const { isMainThread } = require('node:worker_threads');

const threads = availableParallelism();
const batchesPerCore = Number(process.env.BATCHES_PER_CORE ?? 16);

function createPool() {
  const { Piscina } = require('piscina');
  const workerFile = readdirSync(__dirname).find((name) => name.startsWith('piscina-worker.'));
  return new Piscina({
    filename: join(__dirname, workerFile),
    argv: process.argv.slice(2),
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
  });
}

// On import, so that the workers start while the tool reads its options and finds its files.
const pool = isMainThread ? createPool() : undefined;

exports.mapInPool = async (items, data) => {
  const size = Math.ceil(items.length / (threads * batchesPerCore));
  const batches = [];
  for (let from = 0; from < items.length; from += size)
    batches.push(pool.run({ items: items.slice(from, from + size), data }));
  return (await Promise.all(batches)).flat();
};

/** A worker's task. `setUp(data)` runs once, and gives the function for one item. */
exports.serve = (setUp) => {
  let ready;
  return async ({ items, data }) => {
    const work = await (ready ??= setUp(data));
    return Promise.all(items.map((item) => work(item)));
  };
};
