import { scratch } from './scratch.js';

// A number's size says roughly where it goes, so numbers are grouped without comparing them to each
// other: first into buckets between splitters, and within a bucket into cells of equal width.

/** The group of each of some numbers. It is valid until the next numbers are grouped. */
export interface Groups {
  readonly groupOf: Uint16Array;
  /** Where each group starts if the numbers are put in order of group, and at the end their count. */
  readonly starts: Uint32Array;
  /** A copy of `starts`, to count up while doing so. */
  readonly next: Uint32Array;
}

/** An insertion sort is the quickest up to about this many values. */
const FEW = 24;
const MOST_CELLS = 2 ** 16;

const groupSpace = scratch(Uint16Array);
const startSpace = scratch(Uint32Array);
const nextSpace = scratch(Uint32Array);

/**
 * Groups `keys` by `splitters`, which ascend, hold no NaN, and number 1 less than a power of 2.
 * Bucket `2i` lies between splitters `i - 1` and `i`, and bucket `2i + 1` holds what equals splitter
 * `i`, so that a frequent value swells no bucket that needs a sort. The last holds the NaNs.
 */
export function bucketsOf(keys: Float64Array, splitters: Float64Array): Groups {
  const groupOf = groupSpace(keys.length);
  countBelow(keys, splitters, groupOf);
  const count = splitters.length;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]!;
    const below = groupOf[i]!;
    const ties = below < count && key === splitters[below] && !Object.is(key, -0);
    groupOf[i] = key !== key ? 2 * count + 1 : 2 * below + (ties ? 1 : 0);
  }
  return counted(groupOf, 2 * (count + 1));
}

/**
 * How many splitters are less than each key. The searches have no branches, which random keys would
 * mispredict half of the time, and go four at once, since each step waits for the one before.
 */
function countBelow(keys: Float64Array, splitters: Float64Array, into: Uint16Array): void {
  const last = keys.length - 1;
  for (let i = 0; i <= last; i += 4) {
    const j = Math.min(i + 1, last);
    const k = Math.min(i + 2, last);
    const l = Math.min(i + 3, last);
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let step = (splitters.length + 1) >> 1; step > 0; step >>= 1) {
      a += step & -+(splitters[a + step - 1]! < keys[i]!);
      b += step & -+(splitters[b + step - 1]! < keys[j]!);
      c += step & -+(splitters[c + step - 1]! < keys[k]!);
      d += step & -+(splitters[d + step - 1]! < keys[l]!);
    }
    into[i] = a;
    into[j] = b;
    into[k] = c;
    into[l] = d;
  }
}

/**
 * Groups `keys` into cells that mostly hold one or two, since within a bucket most data is spread
 * about evenly. Undefined where that cannot work or does not pay.
 */
export function cellsOf(keys: Float64Array): Groups | undefined {
  const { length } = keys;
  if (length < 8 * FEW) return undefined;
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < length; i++) {
    const key = keys[i]!;
    // `<` does not order these two.
    if (key !== key || Object.is(key, -0)) return undefined;
    if (key < least) least = key;
    if (key > most) most = key;
  }
  const count = Math.min(length, MOST_CELLS);
  const scale = (count - 1) / (most - least);
  if (!(scale > 0 && scale < Infinity)) return undefined;
  const groupOf = groupSpace(length);
  for (let i = 0; i < length; i++) groupOf[i] = (keys[i]! - least) * scale;
  return counted(groupOf, count);
}

/** Calls `sort` for each cell that is too full for insertion. That bounds the cost of uneven data. */
export function forCrowded({ starts }: Groups, sort: (start: number, end: number) => void): void {
  for (let cell = 1; cell < starts.length; cell++) {
    if (starts[cell]! - starts[cell - 1]! > FEW) sort(starts[cell - 1]!, starts[cell]!);
  }
}

function counted(groupOf: Uint16Array, count: number): Groups {
  const starts = startSpace(count + 1).fill(0);
  for (let i = 0; i < groupOf.length; i++) starts[groupOf[i]! + 1]!++;
  for (let group = 0; group < count; group++) starts[group + 1]! += starts[group]!;
  const next = nextSpace(count + 1);
  next.set(starts);
  return { groupOf, starts, next };
}
