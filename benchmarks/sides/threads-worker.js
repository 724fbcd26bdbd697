import { parentPort, workerData } from 'node:worker_threads';
import { runBatch } from './batches.js';
import { pull } from './threads.js';

const { name, port } = workerData;
const workload = await import(`../workloads/${name}.js`);

port.on('message', ({ job, index, batch }) => {
  port.postMessage(job ? pull(workload, job) : [[index, runBatch(workload, batch)]]);
});
parentPort.postMessage('ready');
