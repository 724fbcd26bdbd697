import { checkPositive, ParamsError, show } from '@pariter/core';
import { infallible } from '@pariter/fallible';
import type { ItemFn } from '../api/types.js';
import { Configurable } from '../api/configurable.js';
import { refuseFurtherSources, refuseKeyFunction } from '../api/arguments.js';
import { ParIter } from '../api/par-iter.js';
import { bind, bindKey, bindToItems } from '../flow/callback.js';
import { execute } from '../run/execute.js';
import { isTypedArray, type TypedArray } from '../typed-arrays.js';
import { framesFlow, framings } from './frames.js';
import { mapInPlace } from './map-in-place.js';
import { extendRuntime } from '../compile/runtime.js';
import { sliceRuntime } from './runtime.js';
import type { SortKey } from './sort/natural-order.js';
import { sort, type SortOrder } from './sort/sort.js';
import { splitFlow, type Splitting } from './split.js';
import { subArray, type Slice } from './sub-array.js';

/** A part of `A`: a view of a typed array, or a shallow copy of an array. */
export type SubArray<A> = A extends TypedArray ? A : A extends readonly (infer T)[] ? T[] : never;

/** An array that may be changed. */
type Changeable = unknown[] | TypedArray;

/**
 * A pipeline over chunks of one size, and the items that they leave over.
 *
 * @example
 * parSlice([1, 2, 3]).chunksExact(2).remainder(); // [3]
 */
export type ExactChunks<Chunk> = ParIter<Chunk> & {
  /** The items that are too few to fill a chunk. */
  remainder(): Chunk;
};

/**
 * Sub-arrays of an array or a typed array, and changes to it in place. Settings apply to those
 * changes, and carry over to the pipelines that it starts.
 *
 * @example
 * await parSlice(scores).numThreads(4).sort();
 */
export class ParSlice<A extends readonly unknown[] | TypedArray> extends Configurable {
  /** @internal */
  readonly slice: A;

  /** @internal */
  constructor(slice: A) {
    super();
    this.slice = slice;
  }

  /**
   * Chunks of `size` items. The last may be shorter.
   *
   * @example
   * await parSlice([1, 2, 3]).chunks(2).collect(); // [[1, 2], [3]]
   */
  chunks(size: number): ParIter<SubArray<A>> {
    return framed(this, 'chunks', size);
  }

  /**
   * Chunks of exactly `size` items. `remainder()` gives those left at the end.
   *
   * @example
   * await parSlice([1, 2, 3]).chunksExact(2).collect(); // [[1, 2]]
   */
  chunksExact(size: number): ExactChunks<SubArray<A>> {
    const { slice } = this;
    return Object.assign(framed(this, 'chunksExact', size), {
      remainder: () =>
        subArray(slice, slice.length - (slice.length % size), slice.length) as SubArray<A>,
    });
  }

  /**
   * Chunks of `size` items, starting from the end. The last may be shorter.
   *
   * @example
   * await parSlice([1, 2, 3]).rchunks(2).collect(); // [[2, 3], [1]]
   */
  rchunks(size: number): ParIter<SubArray<A>> {
    return framed(this, 'rchunks', size);
  }

  /**
   * Chunks of exactly `size` items, starting from the end. `remainder()` gives those left at the start.
   *
   * @example
   * await parSlice([1, 2, 3]).rchunksExact(2).collect(); // [[2, 3]]
   */
  rchunksExact(size: number): ExactChunks<SubArray<A>> {
    const { slice } = this;
    return Object.assign(framed(this, 'rchunksExact', size), {
      remainder: () => subArray(slice, 0, slice.length % size) as SubArray<A>,
    });
  }

  /**
   * Every run of `size` adjacent items. An array shorter than that has none.
   *
   * @example
   * await parSlice([1, 2, 3]).windows(2).collect(); // [[1, 2], [2, 3]]
   */
  windows(size: number): ParIter<SubArray<A>> {
    return framed(this, 'windows', size);
  }

  /**
   * The parts between the items that `isSeparator` accepts, empty ones too.
   *
   * @example
   * await parSlice([1, 0, 2, 0]).split((x) => x === 0).collect(); // [[1], [2], []]
   */
  split(isSeparator: (item: A[number]) => unknown): ParIter<SubArray<A>> {
    return divided(this, 'split', isSeparator, 1);
  }

  /**
   * The parts, each with the separator that ends it. An empty last one is left out.
   *
   * @example
   * await parSlice([1, 0, 2, 0]).splitInclusive((x) => x === 0).collect(); // [[1, 0], [2, 0]]
   */
  splitInclusive(isSeparator: (item: A[number]) => unknown): ParIter<SubArray<A>> {
    return divided(this, 'splitInclusive', isSeparator, 1);
  }

  /**
   * The longest runs in which `belongTogether` accepts every two neighbours.
   *
   * @example
   * await parSlice([1, 1, 2]).chunkBy((a, b) => a === b).collect(); // [[1, 1], [2]]
   */
  chunkBy(belongTogether: (item: A[number], next: A[number]) => unknown): ParIter<SubArray<A>> {
    return divided(this, 'chunkBy', belongTogether, 2);
  }

  /**
   * As `chunks`, for a typed array that the callbacks write to through their views. It need not be
   * shared: what a worker writes is copied back before the terminal settles.
   *
   * @example
   * await parSlice(pixels).chunksMut(width).enumerate().forEach(([y, row]) => draw(y, row));
   */
  chunksMut<T extends TypedArray>(this: ParSlice<T>, size: number): ParIter<T> {
    const { slice } = this;
    if (!isTypedArray(slice)) {
      throw new ParamsError(
        'chunksMut needs a typed array, since a part of a plain array is a copy. Use mapInPlace.',
      );
    }
    checkPositive('chunksMut(n)', size);
    const plan = () => framesFlow(slice, framings.chunks(slice.length, size), true);
    return new ParIter(plan, this.settings);
  }

  /**
   * Replaces each item with what `f` makes of it, and gives the array. If `f` throws, the items
   * before that one are replaced, and some later ones may be.
   *
   * @example
   * await parSlice(samples).mapInPlace((x) => x * gain);
   */
  mapInPlace<T extends Changeable>(
    this: ParSlice<T>,
    f: ItemFn<T[number], [], T[number]>,
  ): Promise<T> {
    const bound = bindToItems('mapInPlace', f);
    checkChangeable(this.slice, 'mapInPlace');
    return execute(() => mapInPlace(this.slice, bound), this.settings, infallible) as Promise<T>;
  }

  /**
   * Sorts the array in ascending order, and gives it. Numbers are compared as numbers, with -0
   * before 0 and NaN last; strings are compared by code unit.
   *
   * @example
   * await parSlice([10, 9, 1]).sort(); // [1, 9, 10]
   */
  sort<T extends SortKey[] | TypedArray>(this: ParSlice<T>): Promise<T>;
  sort(compare?: unknown): Promise<Slice> {
    if (compare !== undefined) throw new ParamsError('sort takes no comparator. Use sortBy.');
    return sorted(this, 'sort', {});
  }

  /**
   * Sorts the array stably by a comparator, and gives it. If `compare` throws, nothing is changed.
   *
   * @example
   * await parSlice(people).sortBy((a, b) => b.age - a.age);
   */
  sortBy<T extends Changeable>(
    this: ParSlice<T>,
    compare: (a: T[number], b: T[number]) => number,
  ): Promise<T> {
    const bound = bind('sortBy', compare, 2);
    if (compare.length === 1) refuseKeyFunction('sortBy');
    return sorted(this, 'sortBy', { compare: bound });
  }

  /**
   * Sorts the array stably by each item's key, and gives it. `keyOf` is called once for each item.
   *
   * @example
   * await parSlice(people).sortByKey((person) => [person.surname, person.age]);
   */
  sortByKey<T extends Changeable>(
    this: ParSlice<T>,
    keyOf: (item: T[number]) => SortKey,
  ): Promise<T> {
    return sorted(this, 'sortByKey', { keyOf: bindKey('sortByKey', keyOf) });
  }
}

function framed<A extends Slice>(
  { slice, settings }: ParSlice<A>,
  method: keyof typeof framings,
  size: number,
): ParIter<SubArray<A>> {
  checkPositive(`${method}(n)`, size);
  return new ParIter(() => framesFlow(slice, framings[method](slice.length, size)), settings);
}

function divided<A extends Slice>(
  { slice, settings }: ParSlice<A>,
  method: Splitting,
  predicate: (...items: A[number][]) => unknown,
  arity: number,
): ParIter<SubArray<A>> {
  const bound = bind(method, predicate, arity);
  return new ParIter(() => splitFlow(slice, method, bound), settings);
}

function sorted<A extends Slice>(
  { slice, settings }: ParSlice<A>,
  method: string,
  ordering: SortOrder,
): Promise<A> {
  checkChangeable(slice, method);
  return sort(slice, ordering, settings);
}

function checkChangeable(slice: Slice, method: string): void {
  if (isTypedArray(slice) || slice.length === 0 || !Object.isFrozen(slice)) return;
  throw new ParamsError(`${method} changes its array, but this one is frozen. Pass a copy.`);
}

/**
 * Starts work on an array or a typed array as a whole: pipelines over its sub-arrays, mapping in
 * place, and sorting.
 *
 * @example
 * await parSlice(prices).windows(3).map(([a, b, c]) => (a + b + c) / 3).collect();
 */
export function parSlice<A extends readonly unknown[] | TypedArray>(array: A): ParSlice<A>;
export function parSlice<A extends Slice>(array: A, ...rest: unknown[]): ParSlice<A> {
  refuseFurtherSources('parSlice', rest);
  extendRuntime(sliceRuntime);
  if (Array.isArray(array) || isTypedArray(array)) return new ParSlice(array);
  throw new ParamsError(
    `parSlice needs an array or a typed array, but got ${show(array)}. ` +
      'Collect other sequences first, or use par(source).chunks(n).',
  );
}
