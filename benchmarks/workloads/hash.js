import { range } from 'pariter';

const rounds = 300;

function hash(seed) {
  let state = seed;
  for (let round = 0; round < rounds; round++) {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) ^ round;
  }
  return state >>> 8;
}

export const createInput = () => ({ size: 400_000 });

export const pariter = ({ size }, tune) =>
  tune(range(size))
    .map((seed) => hash(seed))
    .sum();

export function kernel(_, from, to, total) {
  for (let seed = from; seed < to; seed++) total += hash(seed);
  return total;
}

export const start = () => 0;
export const merge = (totals) => totals.reduce((a, b) => a + b);
export const digest = (total) => total;
