import { show } from '@pariter/core';
import type { Compare } from './natural-order.js';

/** Values that divide an array into buckets, in order, and their indices in that array. */
export interface Splitters {
  readonly values: ArrayLike<unknown>;
  readonly indices: readonly number[];
}

/** The indices of a run's items, with each bucket's together. */
export interface Grouped {
  readonly order: Uint32Array;
  /** Where each bucket starts, and at the end the length. */
  readonly starts: Uint32Array;
}

/** Shorter stretches in order are lengthened by insertion before they are merged. */
const LEAST_STRETCH = 6;

/** As in `Array.prototype.sort`, `undefined` goes last without the comparator seeing it. */
function compareDefined(compare: Compare, a: unknown, b: unknown): number {
  if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
  const order: unknown = compare(a, b);
  return typeof order === 'number' ? order : toOrder(order);
}

/** The built-in sort takes `a > b` for a comparator, and silently leaves the array unsorted. */
function toOrder(value: unknown): number {
  if (typeof value === 'bigint') return Number(value);
  throw new TypeError(
    `The callback of sortBy must return a number, such as a - b, but it returned ${show(value)}.`,
  );
}

/**
 * The indices of `values` in stable sorted order: indices, unlike copies, keep identity. It merges
 * the stretches that are in order already. The built-in sort would pay for a second call in each
 * comparison, to look the indices up.
 */
export function orderOf(values: ArrayLike<unknown>, compare: Compare): Uint32Array {
  let order = new Uint32Array(values.length);
  let spare = new Uint32Array(values.length);
  let ends: number[] = [];
  for (let end = 0; end < values.length;) ends.push((end = stretch(values, compare, order, end)));
  while (ends.length > 1) {
    const merged: number[] = [];
    for (let i = 0; i < ends.length; i += 2) {
      const end = ends[i + 1] ?? ends[i]!;
      merge(values, compare, order, spare, merged.at(-1) ?? 0, ends[i]!, end);
      merged.push(end);
    }
    [order, spare, ends] = [spare, order, merged];
  }
  return order;
}

/** Fills `order` from `start` on with a sorted stretch of indices, and gives its end. */
function stretch(
  values: ArrayLike<unknown>,
  compare: Compare,
  order: Uint32Array,
  start: number,
): number {
  let end = start + 1;
  while (end < values.length && compareDefined(compare, values[end], values[end - 1]) < 0) end++;
  for (let i = start; i < end; i++) order[i] = start + end - 1 - i;
  for (; end < values.length; end++) {
    const value = values[end];
    let to = end;
    for (; to > start && compareDefined(compare, value, values[order[to - 1]!]) < 0; to--) {
      if (end - start >= LEAST_STRETCH) return end;
      order[to] = order[to - 1]!;
    }
    order[to] = end;
  }
  return end;
}

function merge(
  values: ArrayLike<unknown>,
  compare: Compare,
  from: Uint32Array,
  into: Uint32Array,
  start: number,
  middle: number,
  end: number,
): void {
  let left = start;
  let right = middle;
  let to = start;
  while (left < middle && right < end) {
    const isRightFirst = compareDefined(compare, values[from[right]!], values[from[left]!]) < 0;
    into[to++] = isRightFirst ? from[right++]! : from[left++]!;
  }
  while (left < middle) into[to++] = from[left++]!;
  while (right < end) into[to++] = from[right++]!;
}

/**
 * Sorts `values`, which start at index `offset` of their array, and finds the buckets in them. The
 * index breaks a tie with a splitter, which keeps the sort stable and spreads equal values out.
 */
export function groupByOrder(
  values: ArrayLike<unknown>,
  offset: number,
  splitters: Splitters,
  compare: Compare,
): Grouped {
  const order = orderOf(values, compare);
  const starts = new Uint32Array(splitters.indices.length + 2).fill(order.length, 1);
  // Each search starts where the last ended, so even a comparator that contradicts itself loses no item.
  let low = 0;
  splitters.indices.forEach((splitterIndex, splitter) => {
    for (let high = order.length; low < high;) {
      const middle = (low + high) >>> 1;
      const index = order[middle]!;
      const side =
        compareDefined(compare, values[index], splitters.values[splitter]) ||
        offset + index - splitterIndex;
      if (side > 0) high = middle;
      else low = middle + 1;
    }
    starts[splitter + 1] = low;
  });
  return { order, starts };
}
