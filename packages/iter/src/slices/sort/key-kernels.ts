import { bucketsOf, cellsOf, forCrowded, type Groups } from './groups.js';
import { compareNumbers } from './natural-order.js';
import { orderOf, type Grouped } from './order-kernels.js';

/** The indices of `keys` by bucket, ascending within each. */
export function groupByNumber(keys: Float64Array, splitters: Float64Array): Grouped {
  const buckets = bucketsOf(keys, splitters);
  return { order: indicesBy(buckets), starts: buckets.starts.slice() };
}

/** The indices of `keys` in stable sorted order. */
export function orderOfNumbers(keys: Float64Array): Uint32Array {
  const cells = cellsOf(keys);
  if (!cells) return orderOf(keys, compareNumbers as never);
  const order = indicesBy(cells);
  forCrowded(cells, (start, end) => {
    const indices = order.slice(start, end);
    const places = orderOf(indices, (i, j) => keys[i as number]! - keys[j as number]!);
    for (let i = 0; i < places.length; i++) order[start + i] = indices[places[i]!]!;
  });
  for (let i = 1; i < order.length; i++) {
    const index = order[i]!;
    const key = keys[index]!;
    let to = i;
    for (; to > 0 && keys[order[to - 1]!]! > key; to--) order[to] = order[to - 1]!;
    order[to] = index;
  }
  return order;
}

function indicesBy({ groupOf, next }: Groups): Uint32Array {
  const indices = new Uint32Array(groupOf.length);
  for (let i = 0; i < groupOf.length; i++) indices[next[groupOf[i]!]!++] = i;
  return indices;
}
