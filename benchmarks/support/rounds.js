import { churn } from './churn.js';

/** How many rounds of `churn` take `ms` on this machine. */
export function roundsFor(ms) {
  const trial = 10_000_000;
  const times = [1, 2, 3, 4].map((seed) => {
    const start = performance.now();
    churn(seed, trial);
    return performance.now() - start;
  });
  return Math.round((trial * ms) / Math.min(...times));
}
