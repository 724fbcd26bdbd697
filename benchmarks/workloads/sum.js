import { par } from 'pariter';

export { closeTo as check } from '../harness.js';

const size = 40_000_000;
const scale = 1.5;
const threshold = 0.5;

export function createInput() {
  const values = new Float64Array(new SharedArrayBuffer(size * 8));
  for (let i = 0; i < size; i++) values[i] = (i % 1000) / 1000;
  return { size, values };
}

export function pariter({ values }, tune) {
  return tune(par(values))
    .map((x) => x * x * scale)
    .filter((x) => x > threshold)
    .sum();
}

export function kernel({ values }, from, to, before) {
  let total = 0;
  for (let i = from; i < to; i++) {
    const x = values[i] * values[i] * scale;
    if (x > threshold) total += x;
  }
  return before + total;
}

export const start = () => 0;
export const merge = (totals) => totals.reduce((a, b) => a + b);
export const digest = (total) => total;
