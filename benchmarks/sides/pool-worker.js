import { runBatch } from './batches.js';

let workload;

/** A pool serves one workload, which its first task names. */
export default async function run({ name, batch }) {
  workload ??= await import(`../workloads/${name}.js`);
  return runBatch(workload, batch);
}
