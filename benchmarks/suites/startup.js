import { loopSide } from '../sides/loop.js';
import { churn } from '../support/churn.js';
import { probe, probeSide } from '../support/probe.js';
import * as mandelbrot from '../workloads/mandelbrot.js';

/** How many rounds of `churn` take `ms` on this machine. */
function roundsFor(ms) {
  const trial = 10_000_000;
  const times = [1, 2, 3, 4].map((seed) => {
    const start = performance.now();
    churn(seed, trial);
    return performance.now() - start;
  });
  return Math.round((trial * ms) / Math.min(...times));
}

export default {
  title: 'In a fresh process',
  rows: [
    {
      name: 'first-call',
      title: 'two items of 300 ms each, on the first call',
      async run({ compare, figure }) {
        const rounds = roundsFor(300);
        const side = (name) => probeSide('first-call', name, rounds);
        const sides = { loop: side('loop'), pariter: side('pariter') };
        const ms = await compare(sides, { warm: false, rounds: 5 });
        figure('against the loop', ms.loop / ms.pariter, { atLeast: 1.5 });
      },
    },
    {
      name: 'early-runs',
      title: 'uneven compute, in the ten runs after the first',
      async run({ compare, figure }) {
        const input = mandelbrot.createInput();
        const pariter = () => mandelbrot.pariter(input, (source) => source);
        await pariter();
        const sides = { loop: loopSide(mandelbrot, input), pariter };
        const ms = await compare(sides, { warm: false, rounds: 10 });
        figure('against the loop', ms.loop / ms.pariter);
      },
    },
    ...['import', 'require'].map((way) => ({
      name: way,
      title: `loading the library by ${way}`,
      async run({ compare, figure }) {
        const side = (name) => probeSide('import', name, way);
        const sides = { piscina: side('piscina'), pariter: side('pariter') };
        const ms = await compare(sides, { warm: false, rounds: 15 });
        figure("time over piscina's", ms.pariter / ms.piscina, { atMost: 1.5 });
        const { threads } = await probe('import', 'pariter', way);
        figure('threads started', threads, { unit: '', atMost: 0 });
      },
    })),
  ],
};
