// Calls that mean something in Array or lodash, and here would give a wrong answer silently.
import { ParamsError } from '@pariter/core';

const surplus = {
  reduce: 'no initial value. Use fold(() => initial, step, merge).',
  scan: 'no initial value. Start with it: par([initial]).chain(items).scan(op).',
  count: 'no argument. Use filter(test).count().',
  sum: 'no argument. Use map(f).sum().',
  product: 'no argument. Use map(f).product().',
  min: 'no argument. Use minByKey(keyOf) or minBy(compare).',
  max: 'no argument. Use maxByKey(keyOf) or maxBy(compare).',
  first: 'no argument. Use find(test), or take(n).collect().',
  last: 'no argument. Use findLast(test), or rev().take(n).collect().',
  flatten: 'no depth. Call it once for each level.',
  chain: 'one sequence. Call it once for each.',
  zip: 'one sequence. Call it once for each, and map the pairs.',
  zipEq: 'one sequence. Call it once for each, and map the pairs.',
  par: 'one source. Use par(a).chain(b) or par(a).zip(b).',
  offload: 'no argument. To keep work on the calling thread, leave it out.',
  sequentialFallback: 'no argument. To have refusals, leave it out.',
};

/** Refuses an argument that `method` would otherwise ignore. */
export function refuseSurplus(method: keyof typeof surplus): never {
  throw new ParamsError(`${method} takes ${surplus[method]}`);
}

/** Refuses a key function in the place of a comparator. */
export function refuseKeyFunction(method: 'minBy' | 'maxBy' | 'sortBy'): never {
  throw new ParamsError(
    `${method} takes a comparator (a, b), but got a function of one item. Use ${method}Key.`,
  );
}
