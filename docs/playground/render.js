import { createPool, defaultPool, range } from 'pariter';
import { shadeRow } from './mandelbrot.js';

export const MOST_THREADS = Math.max(defaultPool().threadCount, 8);

// The default pool has one worker a core. This one lets the slider go beyond that.
const largePool = createPool({ threads: MOST_THREADS, name: 'playground' });
const poolFor = (threads) => (threads > defaultPool().threadCount ? largePool : defaultPool());

/** A clock that all threads agree on. */
export const now = () => performance.timeOrigin + performance.now();

function drawRow(view, row, thread) {
  const start = now();
  const shades = shadeRow(view, row);
  return { row, shades, thread, start, end: now() };
}

/** Has the workers started, which would otherwise count against the first picture that they draw. */
export async function startWorkers(threads) {
  const pool = poolFor(threads);
  const indices = Array.from({ length: threads || pool.threadCount }, (_, index) => index);
  await Promise.all(indices.map((index) => pool.spawnOn(index, () => {})));
}

/** The rows of the view, as they are finished. */
export function parallelRows(view, { threads, chunk }, signal, onReport) {
  return range(view.height)
    .using((thread) => thread)
    .map((row, thread) => drawRow(view, row, thread))
    .numThreads(threads)
    .chunkSize(chunk)
    .iterationOrder('arbitrary')
    .withPool(poolFor(threads))
    .withSignal(signal)
    .onReport(onReport);
}

/** The milliseconds that a plain loop takes. It runs on a worker, so that the page stays alive. */
export async function timeLoop(view, signal) {
  const loop = () => {
    const rows = [];
    for (let row = 0; row < view.height; row++) rows.push(drawRow(view, row, 0));
    return rows.at(-1).end - rows[0].start;
  };
  return await defaultPool().spawnCompute(loop, { signal });
}
