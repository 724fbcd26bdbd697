import { loopSide } from '../sides/loop.js';
import { poolNames, poolSides } from '../sides/pools.js';
import { rayonSide } from '../sides/rayon.js';
import { threadsSide } from '../sides/threads.js';

const defaults = (source) => source;
const offloaded = (source) => source.offload();
const withoutSimd = (source) => source.simd(false);
const oneThread = (source) => source.numThreads(1);

/** `targets` holds the least speed that pariter should reach against each kind of side, and says whether SIMD applies. A run is `calls` calls. */
function row(name, title, targets, calls = 1) {
  async function run({ compare, figure, defer }) {
    const workload = await import(`../workloads/${name}.js`);
    const input = workload.createInput(defer);
    const ms = await compare(
      {
        loop: loopSide(workload, input),
        pariter: () => workload.pariter(input, defaults),
        'offload()': () => workload.pariter(input, offloaded),
        ...(targets.oneThread && { 'numThreads(1)': () => workload.pariter(input, oneThread) }),
        ...(targets.simd && { 'simd(false)': () => workload.pariter(input, withoutSimd) }),
        ...poolSides(name, workload, input, defer),
        threads: threadsSide(name, workload, input, defer),
        ...(workload.digest && { rayon: rayonSide(name, workload, defer) }),
      },
      { check: workload.check, calls },
    );
    const bestPool = Math.min(...poolNames.map((pool) => ms[pool]));
    figure('against the loop', ms.loop / ms.pariter, { atLeast: targets.loop });
    figure('against the best pool', bestPool / ms.pariter, { atLeast: targets.pool });
    if (targets.rayon) figure('against rayon', ms.rayon / ms.pariter, { atLeast: targets.rayon });
    if (targets.oneThread) {
      const speed = ms.loop / ms['numThreads(1)'];
      figure('numThreads(1) against the loop', speed, { atLeast: targets.oneThread });
    }
  }
  return { name, title, run, early: true };
}

export default {
  title: 'Against worker pools, raw threads and rayon',
  rows: [
    row('sum', 'map, filter, sum over 40M shared floats', {
      loop: 1.7,
      pool: 1,
      rayon: 0.8,
      oneThread: 0.9,
      simd: true,
    }),
    row('unpredictable', 'the same, with an unpredictable filter', {
      loop: 8,
      pool: 1,
      simd: true,
    }),
    row('mandelbrot', 'uneven compute into a typed array', {
      loop: 2.5,
      pool: 1,
      rayon: 1,
      oneThread: 0.9,
      simd: true,
    }),
    row('hash', '300 rounds of an integer hash', { loop: 6, pool: 1, rayon: 1, simd: true }),
    row('tone', 'a tone curve over an ordinary Uint8Array', { loop: 3, pool: 1, simd: true }),
    row('records', '100k records, about 4 µs each, records out', { loop: 1.6, pool: 1.3 }),
    row('trivial', '200k records, trivial work', { loop: 0.8, pool: 1 }),
    row('fallible', 'fallible collect that fails 5% in', { loop: 1.7, pool: 1 }),
    row('small', '1,000 numbers, pipeline built on each call', { loop: 0.25, pool: 1 }, 1000),
    row('ndjson', 'NDJSON file: parse, filter, sum', { loop: 1.7, pool: 1 }),
  ],
};
