// The sum's job, on values for which the filter's answer cannot be foreseen.
import { fillWithNoise } from '../support/noise.js';

export { check, kernel, merge, pariter, start } from './sum.js';

const size = 40_000_000;

export const createInput = () => ({
  size,
  values: fillWithNoise(new Float64Array(new SharedArrayBuffer(size * 8))),
});
