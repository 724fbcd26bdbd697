import { checker, checkFunction } from '@pariter/core';
import type { Failure, Outcome } from '@pariter/fallible';
import type { AnyFunction } from '@pariter/transfer';
import { concurrencyOf, mapAsync, type AsyncOptions } from '../adaptors/map-async.js';
import { settled } from '../flow/build.js';
import { joining } from '../sinks/collect.js';
import { collecting, collectingInto } from '../sinks/containers.js';
import { count } from '../sinks/count.js';
import { discard, forEach, forEffects } from '../sinks/effects.js';
import { extremum } from '../sinks/extremum.js';
import { reduceInOrder } from '../sinks/in-order.js';
import { countBy, groupBy } from '../sinks/keyed.js';
import { fold, maxBy, minBy, reduce } from '../sinks/reduce.js';
import { partition, unzip } from '../sinks/split.js';
import { product, sum } from '../sinks/sum.js';
import type { TypedArray, TypedArrayClass } from '../typed-arrays.js';
import { refuseKeyFunction } from './arguments.js';
import { bindTo, Pipeline, run } from './pipeline.js';
import type { Comparable, ItemFn, ItemGuard, PairFn, Reducer, StateArgs } from './types.js';

const checkSeparator = checker<unknown>(
  (s) => typeof s !== 'function' && typeof s !== 'symbol',
  'a string',
);

/** The terminals that use every item. */
export abstract class Reducible<T, S extends StateArgs, F extends Failure> extends Pipeline<T> {
  /**
   * All the items, in an array.
   *
   * @example
   * await range(3).collect(); // [0, 1, 2]
   */
  collect(type?: ArrayConstructor): Promise<Outcome<F, T[]>>;
  /**
   * The distinct items, in first-seen order.
   *
   * @example
   * await par([1, 2, 1]).collect(Set); // Set { 1, 2 }
   */
  collect(type: SetConstructor): Promise<Outcome<F, Set<T>>>;
  /**
   * A Map of `[key, value]` items. Of equal keys, the last value stays.
   *
   * @example
   * await par(words).map((w) => [w, w.length] as const).collect(Map);
   */
  collect<K, V>(
    this: Pipeline<readonly [K, V]>,
    type: MapConstructor,
  ): Promise<Outcome<F, Map<K, V>>>;
  /**
   * The items joined into one string.
   *
   * @example
   * await par(['a', 'b']).collect(String); // 'ab'
   */
  collect(type: StringConstructor): Promise<Outcome<F, string>>;
  /**
   * The items in a typed array.
   *
   * @example
   * await range(1e6).map(Math.sqrt).collect(Float64Array);
   */
  collect<A extends TypedArray>(
    this: Pipeline<A[number]>,
    type: TypedArrayClass<A>,
  ): Promise<Outcome<F, A>>;
  collect(type?: unknown): Promise<unknown> {
    const sinkFor = collecting(type);
    return run(this, (flow) => [flow, sinkFor(flow)]);
  }

  /**
   * The same as `collect()`, under the name that iterators have for it.
   *
   * @example
   * await range(3).toArray(); // [0, 1, 2]
   */
  toArray(): Promise<Outcome<F, T[]>> {
    return this.collect();
  }

  /**
   * The items as text, with `separator` or a comma between them. `null` and `undefined` give none.
   *
   * @example
   * await range(3).join(' + '); // '0 + 1 + 2'
   */
  join(separator?: string): Promise<Outcome<F, string>> {
    const given = separator === undefined ? ',' : checkSeparator('join(separator)', separator);
    const sink = joining(String(given));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * Adds the items to an array or a Set, and gives it. A run that fails leaves it unchanged.
   *
   * @example
   * await range(2).collectInto([9]); // [9, 0, 1]
   */
  collectInto<U>(this: Pipeline<NoInfer<U>>, target: U[]): Promise<Outcome<F, U[]>>;
  collectInto<U>(this: Pipeline<NoInfer<U>>, target: Set<U>): Promise<Outcome<F, Set<U>>>;
  /**
   * Sets `[key, value]` items in a Map, and gives it. A run that fails leaves it unchanged.
   *
   * @example
   * await par(users).map((u) => [u.id, u.name] as const).collectInto(names);
   */
  collectInto<K, V>(
    this: Pipeline<NoInfer<readonly [K, V]>>,
    target: Map<K, V>,
  ): Promise<Outcome<F, Map<K, V>>>;
  collectInto(target: unknown): Promise<unknown> {
    const sinkFor = collectingInto(target);
    return run(this, (flow) => [flow, sinkFor(flow)]);
  }

  /**
   * The items that pass `test`, and those that do not.
   *
   * @example
   * await range(5).partition((n) => n % 2 === 0); // [[0, 2, 4], [1, 3]]
   */
  partition<U extends T>(test: ItemGuard<T, S, U>): Promise<Outcome<F, [U[], Exclude<T, U>[]]>>;
  partition(test: ItemFn<T, S, unknown>): Promise<Outcome<F, [T[], T[]]>>;
  partition(test: ItemFn<T, S, unknown>): Promise<unknown> {
    const sink = partition(bindTo(this, 'partition', test));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * Splits pairs into two arrays.
   *
   * @example
   * await par(['a', 'b']).enumerate().unzip(); // [[0, 1], ['a', 'b']]
   */
  unzip<A, B>(this: Reducible<readonly [A, B], S, F>): Promise<Outcome<F, [A[], B[]]>> {
    return run(this, (flow) => [flow, unzip]);
  }

  /**
   * The items by key, with keys in first-seen order. A key must not be an object.
   *
   * @example
   * await range(4).groupBy((n) => n % 2); // Map { 0 => [0, 2], 1 => [1, 3] }
   */
  groupBy<K>(keyOf: ItemFn<T, S, K>): Promise<Outcome<F, Map<K, T[]>>> {
    const sink = groupBy(bindTo(this, 'groupBy', keyOf));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * How many items have each key, with keys in first-seen order. A key must not be an object.
   *
   * @example
   * await par(['a', 'b', 'a']).countBy((s) => s); // Map { 'a' => 2, 'b' => 1 }
   */
  countBy<K>(keyOf: ItemFn<T, S, K>): Promise<Outcome<F, Map<K, number>>> {
    const sink = countBy(bindTo(this, 'countBy', keyOf));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * Combines the items with `op`, or gives undefined if there are none. Threads group the items, so
   * `op` should be associative. One that is seen not to be runs in order instead.
   *
   * @example
   * await par(['a', 'b', 'c']).reduce((a, b) => a + b); // 'abc'
   */
  reduce(op: PairFn<T, T, S, T>): Promise<Outcome<F, T | undefined>>;
  /**
   * As Array's `reduce`. Earlier steps run in parallel, and `step` runs in order on the calling
   * thread, so it may be any reducer, and may change its accumulator or anything else.
   *
   * @example
   * await par(texts).map(parse).reduce((byId, doc) => byId.set(doc.id, doc), new Map());
   */
  reduce(step: Reducer<T, T, S>, initial: T): Promise<Outcome<F, T>>;
  reduce<A>(step: Reducer<A, T, S>, initial: A): Promise<Outcome<F, A>>;
  reduce(op: AnyFunction, initial?: unknown): Promise<unknown> {
    const bound = bindTo(this, 'reduce', op, 2);
    const sink = arguments.length > 1 ? reduceInOrder(bound, initial) : reduce(bound);
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * Folds runs of items into fresh `init()` values with `step`, and joins those in order with
   * `merge`. Merging with `init()` must change nothing. Both may update their first argument.
   *
   * @example
   * await par(words).fold(() => 0, (n, word) => n + word.length, (a, b) => a + b);
   */
  fold<A>(
    init: (...state: S) => A,
    step: PairFn<A, T, S, A>,
    merge: PairFn<A, A, S, A>,
  ): Promise<Outcome<F, A>> {
    checkFunction('The init of fold, as in () => 0,', init);
    checkFunction('The step of fold', step);
    checkFunction('The merge of fold, which joins two accumulators,', merge);
    const sink = fold(
      bindTo(this, 'fold', init, 0),
      bindTo(this, 'fold', step, 2),
      bindTo(this, 'fold', merge, 2),
    );
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The sum of numbers or of bigints; 0 for no items. Floats may round otherwise than in a loop, but
   * give the same bits on every run and under every setting.
   *
   * @example
   * await range(101).sum(); // 5050
   */
  sum(this: Pipeline<number>): Promise<Outcome<F, number>>;
  sum(this: Pipeline<bigint>): Promise<Outcome<F, bigint | 0>>;
  sum(): Promise<unknown> {
    return run(this, (flow) => [flow, sum(flow)]);
  }

  /**
   * The product of numbers or of bigints; 1 for no items.
   *
   * @example
   * await range(1, 6).product(); // 120
   */
  product(this: Pipeline<number>): Promise<Outcome<F, number>>;
  product(this: Pipeline<bigint>): Promise<Outcome<F, bigint | 1>>;
  product(): Promise<unknown> {
    return run(this, (flow) => [flow, product]);
  }

  /**
   * How many items there are. It runs every step; `len()` runs none.
   *
   * @example
   * await range(10).filter((n) => n > 6).count(); // 3
   */
  count(): Promise<Outcome<F, number>> {
    return run(this, (flow) => [flow, count]);
  }

  /**
   * The least item, or undefined if there are none. NaN wins, as in `Math.min`.
   *
   * @example
   * await par([3, 1, 2]).min(); // 1
   */
  min(this: Pipeline<Comparable>): Promise<Outcome<F, T | undefined>>;
  min(): Promise<unknown> {
    return run(this, (flow) => [flow, extremum(-1)]);
  }

  /**
   * The greatest item, or undefined if there are none. NaN wins, as in `Math.max`.
   *
   * @example
   * await par([3, 1, 2]).max(); // 3
   */
  max(this: Pipeline<Comparable>): Promise<Outcome<F, T | undefined>>;
  max(): Promise<unknown> {
    return run(this, (flow) => [flow, extremum(1)]);
  }

  /**
   * The least item by a comparator like that of `Array.prototype.sort`. Of equals, the first.
   *
   * @example
   * await par(names).minBy((a, b) => a.localeCompare(b));
   */
  minBy(compare: PairFn<T, T, S, number>): Promise<Outcome<F, T | undefined>> {
    const sink = minBy(bindTo(this, 'minBy', compare, 2));
    if (compare.length === 1) refuseKeyFunction('minBy');
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The greatest item by a comparator like that of `Array.prototype.sort`. Of equals, the first.
   *
   * @example
   * await par(names).maxBy((a, b) => a.localeCompare(b));
   */
  maxBy(compare: PairFn<T, T, S, number>): Promise<Outcome<F, T | undefined>> {
    const sink = maxBy(bindTo(this, 'maxBy', compare, 2));
    if (compare.length === 1) refuseKeyFunction('maxBy');
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The item with the least key. Of equals, the first. `keyOf` runs once for each item.
   *
   * @example
   * await par(['ccc', 'a', 'b']).minByKey((s) => s.length); // 'a'
   */
  minByKey(keyOf: ItemFn<T, S, Comparable>): Promise<Outcome<F, T | undefined>> {
    const sink = extremum(-1, bindTo(this, 'minByKey', keyOf));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The item with the greatest key. Of equals, the first. `keyOf` runs once for each item.
   *
   * @example
   * await par(['ccc', 'a', 'b']).maxByKey((s) => s.length); // 'ccc'
   */
  maxByKey(keyOf: ItemFn<T, S, Comparable>): Promise<Outcome<F, T | undefined>> {
    const sink = extremum(1, bindTo(this, 'maxByKey', keyOf));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * Calls `f` on every item, on any thread and in no order. Of its writes, only those to a
   * `sharedArray` or to the outside world can be seen.
   *
   * @example
   * await par(samples).forEach((s) => { Atomics.add(histogram, s, 1); });
   */
  forEach(f: ItemFn<T, S, unknown>): Promise<Outcome<F, undefined>> {
    const bound = bindTo(this, 'forEach', f);
    return run(this, (flow) => [settled(flow), forEach(forEffects(bound, flow))]);
  }

  /**
   * As `forEach`, but awaits `f`, with at most `concurrency` calls pending on each thread.
   *
   * @example
   * await par(paths).forEachAsync((path) => compress(path), { concurrency: 4 });
   */
  forEachAsync(f: ItemFn<T, S, unknown>, options?: AsyncOptions): Promise<Outcome<F, undefined>> {
    const bound = bindTo(this, 'forEachAsync', f);
    const concurrency = concurrencyOf('forEachAsync', options);
    return run(this, (flow) => [mapAsync(flow, forEffects(bound, flow), concurrency), discard]);
  }
}
