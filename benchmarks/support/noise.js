/** Fills `values` with `scale` times a fraction that no branch predictor can guess. */
export function fillWithNoise(values, scale = 1) {
  let state = 1;
  for (let i = 0; i < values.length; i++) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    values[i] = (state / 2 ** 32) * scale;
  }
  return values;
}
