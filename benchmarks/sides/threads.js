/**
 * Hand-written threads with no library between them. The caller works too, and blocks its event
 * loop for the whole job, which no library could afford.
 */
import { once } from 'node:events';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { byBatchSize, cores, createBatch, runBatch } from './batches.js';

/** Runs batches of a shared input until the cursor passes its end. Gives `[index, state]` pairs. */
export function pull(workload, { input, cursor, batchSize }) {
  const count = Math.ceil(input.size / batchSize);
  const done = [];
  for (let index; (index = Atomics.add(cursor, 0, 1)) < count;) {
    const state = runBatch(workload, createBatch(workload, input, index, batchSize));
    done.push([index, state]);
    if (workload.failed?.(state)) Atomics.store(cursor, 0, count);
  }
  return done;
}

function runShared(workload, input, batchSize, workers) {
  const job = { input, batchSize, cursor: new Int32Array(new SharedArrayBuffer(4)) };
  for (const worker of workers) worker.send({ job });
  return pull(workload, job);
}

/** Keeps two copied batches on each worker, and works in place between looks at their answers. */
function runCopied(workload, input, batchSize, workers) {
  const count = Math.ceil(input.size / batchSize);
  const done = [];
  for (let next = 0; next < count;) {
    for (const worker of workers) {
      worker.receive(done);
      for (; worker.pending < 2 && next < count - 1 - worker.pending; next++) {
        worker.send({ index: next, batch: createBatch(workload, input, next, batchSize) });
      }
    }
    const from = next * batchSize;
    const to = Math.min(from + batchSize, input.size);
    done.push([next++, runBatch(workload, { input, from, to })]);
  }
  return done;
}

async function startWorker(name, defer) {
  const { port1: port, port2 } = new MessageChannel();
  const thread = new Worker(new URL('threads-worker.js', import.meta.url), {
    workerData: { name, port: port2 },
    transferList: [port2],
  });
  defer(() => thread.terminate());
  await once(thread, 'message');
  return {
    pending: 0,
    send(message) {
      this.pending++;
      port.postMessage(message);
    },
    receive(done) {
      for (let reply; (reply = receiveMessageOnPort(port)); this.pending--) {
        done.push(...reply.message);
      }
    },
  };
}

export function threadsSide(name, workload, source, defer) {
  function run(workers, batchSize) {
    const input = workload.allocate?.(source) ?? source;
    const done = (workload.slice ? runCopied : runShared)(workload, input, batchSize, workers);
    for (const worker of workers) while (worker.pending > 0) worker.receive(done);
    return workload.merge(done.sort(([a], [b]) => a - b).map(([, state]) => state));
  }
  return {
    async open() {
      const starting = Array.from({ length: cores - 1 }, () => startWorker(name, defer));
      const workers = await Promise.all(starting);
      const variants = byBatchSize(source.size, (batchSize) => run(workers, batchSize));
      // One batch would stay on the caller, and that is the loop.
      if (cores > 1) delete variants[`batches of ${source.size}`];
      return { variants };
    },
  };
}
