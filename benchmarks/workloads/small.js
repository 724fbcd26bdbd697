import { par } from 'pariter';

export { check, digest, merge, start } from './sum.js';

const size = 1000;
const scale = 1.5;
const threshold = 1;

export const createInput = () => ({
  size,
  values: Array.from({ length: size }, (_, i) => i / size),
});

export function pariter({ values }, tune) {
  return tune(par(values))
    .map((x) => Math.sqrt(x) * scale)
    .filter((x) => x > threshold)
    .sum();
}

export function kernel({ values }, from, to, before) {
  let total = 0;
  for (let i = from; i < to; i++) {
    const x = Math.sqrt(values[i]) * scale;
    if (x > threshold) total += x;
  }
  return before + total;
}

/** Packed numbers are cloned many times faster than an array of them. */
export const slice = ({ values }, from, to) => ({
  values: new Float64Array(values.slice(from, to)),
});
