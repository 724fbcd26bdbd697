import { strictEqual } from 'node:assert';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { createPool, range } from 'pariter';
import { Piscina } from 'piscina';
import { median } from '../harness.js';
import task from '../sides/task-worker.js';

const filename = new URL('../sides/task-worker.js', import.meta.url).href;
const cores = availableParallelism();

/** Cheap items on default settings, until the signal fires. */
async function runUntil(signal) {
  const run = range(2 ** 50)
    .withSignal(signal)
    .map((n) => Math.sqrt(n))
    .filter((root) => root > 10);
  strictEqual(await run.sum().catch((reason) => reason), signal.reason);
}

/** Piscina under each setting that affects its speed, of which the harness keeps the best. */
function piscinas(drive, defer) {
  const variants = {};
  for (const threads of new Set([1, cores])) {
    for (const atomics of ['sync', 'disabled']) {
      for (const concurrentTasksPerWorker of [1, 16, 256]) {
        const pool = new Piscina({
          filename,
          minThreads: threads,
          maxThreads: threads,
          atomics,
          concurrentTasksPerWorker,
          recordTiming: false,
        });
        defer(() => pool.destroy());
        const label = `${threads} threads, ${concurrentTasksPerWorker} at once, atomics ${atomics}`;
        variants[label] = () => drive(() => pool.run());
      }
    }
  }
  return { variants };
}

const taskRow = (name, title, drive) => ({
  name,
  title,
  async run({ compare, figure, defer }) {
    const pool = createPool();
    defer(() => pool.terminate());
    const piscina = piscinas(drive, defer);
    for (const warmUp of Object.values(piscina.variants)) await warmUp();
    const ms = await compare({ piscina, pariter: () => drive(() => pool.spawnCompute(task)) });
    figure('throughput against piscina', ms.piscina / ms.pariter, { atLeast: 1 });
  },
});

export default {
  title: 'Servers',
  rows: [
    {
      name: 'event-loop',
      title: "the event loop's delay during a long pipeline of cheap items",
      async run({ figure }) {
        const delay = monitorEventLoopDelay({ resolution: 1 });
        delay.enable();
        await runUntil(AbortSignal.timeout(3000));
        delay.disable();
        figure('99th percentile', delay.percentile(99) / 1e6, { unit: 'ms', atMost: 10 });
        figure('longest', delay.max / 1e6, { unit: 'ms' });
      },
    },
    {
      name: 'abort',
      title: 'from an abort to the rejection of a long pipeline',
      async run({ figure }) {
        const times = [];
        while (times.length < 30) {
          const controller = new AbortController();
          const run = runUntil(controller.signal);
          // From when the abort is due, so that the wait for the caller's slice counts.
          const due = performance.now() + 100;
          await sleep(100);
          controller.abort();
          await run;
          times.push(performance.now() - due);
        }
        figure('median', median(times), { unit: 'ms', atMost: 20 });
        figure('longest of 30', Math.max(...times), { unit: 'ms', atMost: 20 });
      },
    },
    taskRow('many-tasks', '5,000 trivial tasks in flight at once', (spawn) =>
      Promise.all(Array.from({ length: 5000 }, spawn)),
    ),
    taskRow('serial-tasks', '500 trivial tasks, one at a time', async (spawn) => {
      let total = 0;
      for (let count = 0; count < 500; count++) total += await spawn();
      return total;
    }),
    {
      name: 'worker-start',
      title: 'from a new pool to the result of its first task, and its end',
      async run({ compare, figure }) {
        const source = `process.getBuiltinModule('node:worker_threads').parentPort.postMessage((${task})())`;
        const ms = await compare({
          async 'bare worker'() {
            const worker = new Worker(source, { eval: true });
            const [result] = await once(worker, 'message');
            await worker.terminate();
            return result;
          },
          piscina() {
            const pool = new Piscina({ filename, minThreads: 1, maxThreads: 1 });
            return pool.run().finally(() => pool.destroy());
          },
          pariter() {
            const pool = createPool({ threads: 1 });
            return pool.spawnCompute(task).finally(() => pool.terminate());
          },
        });
        figure('beyond a bare worker', ms.pariter - ms['bare worker'], { unit: 'ms' });
      },
    },
    {
      name: 'warm-job',
      title: 'an offloaded pipeline of ten items on a running worker',
      async run({ compare, figure, defer }) {
        const pool = createPool({ threads: 1 });
        defer(() => pool.terminate());
        const tiny = range(10).map((n) => n * 2);
        const ms = await compare({
          async pariter() {
            for (let count = 0; count < 200; count++) {
              strictEqual(await tiny.withPool(pool).offload().sum(), 90);
            }
          },
        });
        figure('one run', ms.pariter / 200, { unit: 'ms' });
      },
    },
  ],
};
