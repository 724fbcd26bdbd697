import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Cursor } from '@pariter/core';
import { buildSync } from 'esbuild';
import { joined, upTo } from './support.js';

const threads = availableParallelism() + 3;
let workers: Worker[];

beforeAll(() => {
  const entryPoints = [join(__dirname, 'fixtures/contender.ts')];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, platform: 'node', write: false });
  workers = Array.from({ length: threads }, () => new Worker(outputFiles[0].text, { eval: true }));
});
afterAll(() => Promise.all(workers.map((worker) => worker.terminate())));

/** Starts all threads on `cursor` at once, and gives what each reports. */
function contend(cursor: Cursor, taskOf: (thread: number) => object) {
  const absent = new Int32Array(new SharedArrayBuffer(4)).fill(threads);
  const shared = { length: cursor.length, memory: cursor.share(), absent };
  return Promise.all(
    workers.map(async (worker, thread) => {
      worker.postMessage({ ...shared, task: taskOf(thread) });
      return (await once(worker, 'message'))[0];
    }),
  );
}

test.each([
  ['one at a time', 100_000, () => 1],
  ['in sizes that differ', 300_000, (thread) => 1 + (thread % 5)],
  ['when they are fewer than the threads', 2, () => 1],
  ['past 2^32', 2 ** 36 + 1, (thread) => 2 ** 20 + thread],
  ['up to the largest safe integer', Number.MAX_SAFE_INTEGER, (thread) => 2 ** 38 + thread],
  ['in pulls that overshoot the end', Number.MAX_SAFE_INTEGER, () => Number.MAX_SAFE_INTEGER - 1],
])('positions are pulled exactly once %s', async (_name, length, sizeFor) => {
  const pulled = await contend(new Cursor(length), (n) => ({ role: 'pull', size: sizeFor(n) }));
  expect(joined(pulled.flat())).toEqual(upTo(length));
  pulled.forEach((chunks, thread) => {
    const short = chunks.filter(({ start, end }) => end - start !== sizeFor(thread));
    expect(short.filter(({ end }) => end !== length)).toEqual([]);
  });
});

test('single positions stay apart across 2^32, where every thread takes part', async () => {
  const cursor = new Cursor(Infinity);
  const pulls = 20_000;
  const before = cursor.pull(2 ** 32 - pulls);
  const pulled = await contend(cursor, () => ({ role: 'pull', size: 1, pulls }));
  expect(joined([before, ...pulled.flat()])).toEqual(upTo(before.end + threads * pulls));
});

test('close counts exactly the positions that racing threads got', async () => {
  for (let round = 0; round < 10; round++) {
    const [{ chunks, count }, ...others] = await contend(new Cursor(Infinity), (thread) =>
      thread === 0 ? { role: 'close', size: 3, pulls: 2000 } : { role: 'pull', size: 3 },
    );
    expect(joined([...chunks, ...others.flat()])).toEqual(upTo(count));
  }
});

test('racing stops never raise the stop position', async () => {
  const cursor = new Cursor(500_000);
  const lowest = 2 ** 32 - 1000;
  const rises = await contend(cursor, () => ({ role: 'lower', lowest }));
  expect(rises).toEqual(workers.map(() => 0));
  expect(cursor.stop).toBe(lowest);
});

test('pull loops on an endless source run everything before the earliest stop', async () => {
  const cursor = new Cursor(Infinity);
  const failsEvery = 1_000_003;
  const blocks = await contend(cursor, () => ({ role: 'work', threads, failsEvery }));
  const wanted = joined(blocks.flat().filter(({ start }) => start <= failsEvery));
  expect(cursor.stop).toBe(failsEvery);
  expect(wanted).toEqual([{ start: 0, end: expect.any(Number) }]);
  expect(wanted[0].end).toBeGreaterThan(failsEvery);
});
