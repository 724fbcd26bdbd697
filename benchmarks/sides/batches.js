import { availableParallelism } from 'node:os';

export const cores = availableParallelism();

/** A variant of `run(batchSize)` for each batch size worth trying, from one a core downward. */
export function byBatchSize(size, run) {
  const sizes = [16, 1, 4, 64, 256, 1024]
    .map((perCore) => Math.ceil(size / (perCore * cores)))
    .filter((batchSize) => batchSize >= 64);
  // A small job does best in one message.
  if (size <= 10_000) sizes.push(size);
  return Object.fromEntries(sizes.map((n) => [`batches of ${n}`, () => run(n)]));
}

/** The message for one batch: a range of the shared input, or a copy of that part of it. */
export function createBatch(workload, input, index, batchSize) {
  const from = index * batchSize;
  const to = Math.min(from + batchSize, input.size);
  if (!workload.slice) return { input, from, to };
  return { input: workload.slice(input, from, to), from: 0, to: to - from };
}

export function runBatch(workload, { input, from, to }) {
  return workload.kernel(input, from, to, workload.start(input));
}
