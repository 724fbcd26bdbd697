import { par, range } from 'pariter';
import { fillWithNoise } from '../support/noise.js';

function isPrime(n) {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

/** `make` gives a function that runs the pipeline with the settings that its argument adds. */
const row = (name, title, make, calls = 1) => ({
  name,
  title,
  early: true,
  async run({ compare, figure }) {
    const run = make();
    const ms = await compare(
      {
        'simd(false)': () => run((source) => source.simd(false)),
        pariter: () => run((source) => source.numThreads(0)),
      },
      { calls },
    );
    figure('against simd(false)', ms['simd(false)'] / ms.pariter, { atLeast: 0.95 });
  },
});

export default {
  title: 'Pipelines that SIMD does not help',
  rows: [
    row(
      'uneven',
      'trial division, whose lanes end far apart',
      () => (tune) => tune(range(1e6)).filter(isPrime).count(),
    ),
    row('lookup', 'a lookup in a table', () => {
      const [bytes, table] = [
        fillWithNoise(new Uint8Array(2e7), 256),
        fillWithNoise(new Float64Array(256)),
      ];
      return (tune) =>
        tune(par(bytes))
          .map((byte) => table[byte])
          .sum();
    }),
    row(
      'refused',
      'Math.sin, which is not compiled',
      () => (tune) =>
        tune(range(5e6))
          .map((n) => Math.sin(n))
          .sum(),
    ),
    row(
      'short',
      '200 runs of 20,000 numbers',
      () => (tune) =>
        tune(range(2e4))
          .map((n) => n * 0.5)
          .sum(),
      200,
    ),
  ],
};
