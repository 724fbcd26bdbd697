import { par } from 'pariter';
import { churn } from '../support/churn.js';

const size = 1_000_000;
const rounds = 600;

function verify(reading) {
  return reading < 0 ? { ok: false, error: reading } : { ok: true, value: churn(reading, rounds) };
}

export function createInput() {
  const readings = new Int32Array(new SharedArrayBuffer(size * 4));
  for (let i = 0; i < size; i++) readings[i] = i === size / 20 ? -i : i;
  return { size, readings };
}

export function pariter({ readings }, tune) {
  return tune(par(readings))
    .map((reading) => verify(reading))
    .intoFallibleResult()
    .collect();
}

export function kernel({ readings }, from, to, outcome) {
  for (let i = from; i < to; i++) {
    const result = verify(readings[i]);
    if (!result.ok) return result;
    outcome.value.push(result.value);
  }
  return outcome;
}

export const start = () => ({ ok: true, value: [] });
export const failed = (outcome) => !outcome.ok;
export const merge = (outcomes) =>
  outcomes.find(failed) ?? { ok: true, value: outcomes.flatMap(({ value }) => value) };
export const digest = ({ error }) => error;
