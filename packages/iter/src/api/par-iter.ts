import { checkCount, checkFunction, checkPositive } from '@pariter/core';
import {
  attemptOn,
  checkStep,
  optionFallibility,
  resultFallibility,
  type Failure,
  type FailsWithNone,
  type Fallible,
  type Infallible,
  type ResultLike,
  type ValueOf,
} from '@pariter/fallible';
import { noteHandover } from '@pariter/transfer';
import { chain } from '../adaptors/chain.js';
import { chunks, foldChunks } from '../adaptors/chunks.js';
import { cloned } from '../adaptors/cloned.js';
import { cycle } from '../adaptors/cycle.js';
import { enumerate } from '../adaptors/enumerate.js';
import { unwrap } from '../adaptors/fallible.js';
import { filterMap } from '../adaptors/filter-map.js';
import { filter } from '../adaptors/filter.js';
import { flatten } from '../adaptors/flatten.js';
import { inspect } from '../adaptors/inspect.js';
import { interleave } from '../adaptors/interleave.js';
import { concurrencyOf, mapAsync, type AsyncOptions } from '../adaptors/map-async.js';
import { map } from '../adaptors/map.js';
import { rev } from '../adaptors/rev.js';
import { scan } from '../adaptors/scan.js';
import { skipWhile } from '../adaptors/skip-while.js';
import { stride } from '../adaptors/stride.js';
import { mapWhile, takeWhile } from '../adaptors/take-while.js';
import { take } from '../adaptors/take.js';
import { zip } from '../adaptors/zip.js';
import { bind, type State } from '../flow/callback.js';
import type { Flow } from '../flow/flow.js';
import { bindTo, operandOf, type Pipeline } from './pipeline.js';
import { Searchable } from './searchable.js';
import type {
  AfterAttempt,
  AlsoFailing,
  Attempt,
  Attempted,
  ItemFn,
  ItemGuard,
  PairFn,
  Sequence,
  StateArgs,
} from './types.js';

/**
 * A parallel iterator over `T`. Adaptors give a new one and run nothing; a terminal runs it and gives
 * a promise. `S` holds the state of `using`, and `F` says how it can fail.
 *
 * @example
 * await par(rows).map((row) => score(row)).filter((s) => s > threshold).collect();
 */
export class ParIter<
  T,
  S extends StateArgs = [],
  F extends Failure = Infallible,
> extends Searchable<T, S, F> {
  /**
   * Replaces each item by `f(item, index)`.
   *
   * @example
   * await par([1, 2]).map((n) => n * 10).collect(); // [10, 20]
   */
  map<U>(f: ItemFn<T, S, U>): ParIter<U, S, F> {
    const bound = bindTo(this, 'map', f);
    return adapt(this, (flow) => map(flow, bound));
  }

  /**
   * As `map`, but awaits `f`, with at most `concurrency` calls pending on each thread.
   *
   * @example
   * await par(paths).mapAsync((path) => readFile(path), { concurrency: 8 }).map(hash).collect();
   */
  mapAsync<U>(f: ItemFn<T, S, U>, options?: AsyncOptions): ParIter<Awaited<U>, S, F> {
    const bound = bindTo(this, 'mapAsync', f);
    const concurrency = concurrencyOf('mapAsync', options);
    return adapt(this, (flow) => mapAsync(flow, bound, concurrency));
  }

  /**
   * Keeps the items that pass `test`.
   *
   * @example
   * await range(5).filter((n) => n % 2 === 0).collect(); // [0, 2, 4]
   */
  filter<U extends T>(test: ItemGuard<T, S, U>): ParIter<U, S, F>;
  filter(test: ItemFn<T, S, unknown>): ParIter<T, S, F>;
  filter(test: ItemFn<T, S, unknown>): ParIter<T, S, F> {
    const bound = bindTo(this, 'filter', test);
    return adapt(this, (flow) => filter(flow, bound));
  }

  /**
   * Maps, and drops `null` and `undefined`. `0`, `''` and `false` are kept.
   *
   * @example
   * await par(['a1', 'b']).filterMap((s) => /\d/.exec(s)?.[0]).collect(); // ['1']
   */
  filterMap<U>(f: ItemFn<T, S, U>): ParIter<NonNullable<U>, S, F> {
    const bound = bindTo(this, 'filterMap', f);
    return adapt(this, (flow) => filterMap(flow, bound));
  }

  /**
   * Replaces each item by the items of `f(item)`, an iterable or a pipeline, which one thread walks.
   *
   * @example
   * await par(['a b', 'c']).flatMap((s) => s.split(' ')).collect(); // ['a', 'b', 'c']
   */
  flatMap<U>(f: ItemFn<T, S, Iterable<U> | Pipeline<U>>): ParIter<U, S, F> {
    const bound = bindTo(this, 'flatMap', f);
    return adapt(this, (flow) => flatten(map(flow, bound), 'flatMap'));
  }

  /**
   * Replaces each item, an iterable or a pipeline, by its own items.
   *
   * @example
   * await par([[1], [2, 3]]).flatten().collect(); // [1, 2, 3]
   */
  flatten<U>(this: Pipeline<Iterable<U> | Pipeline<U>>): ParIter<U, S, F>;
  flatten(): ParIter<unknown, S, F> {
    return adapt(this, (flow) => flatten(flow, 'flatten'));
  }

  /**
   * Calls `f` on each item, on any thread and in no order, and passes the item on.
   *
   * @example
   * await par(xs).inspect((x) => console.log(x)).sum();
   */
  inspect(f: ItemFn<T, S, unknown>): ParIter<T, S, F> {
    const bound = bindTo(this, 'inspect', f);
    return adapt(this, (flow) => inspect(flow, bound));
  }

  /**
   * The items before the first that fails `test`.
   *
   * @example
   * await par([1, 2, 9, 1]).takeWhile((n) => n < 5).collect(); // [1, 2]
   */
  takeWhile<U extends T>(test: ItemGuard<T, S, U>): ParIter<U, S, F>;
  takeWhile(test: ItemFn<T, S, unknown>): ParIter<T, S, F>;
  takeWhile(test: ItemFn<T, S, unknown>): ParIter<T, S, F> {
    const bound = bindTo(this, 'takeWhile', test);
    return adapt(this, (flow) => takeWhile(flow, bound));
  }

  /**
   * Maps, until `f` first gives `null` or `undefined`.
   *
   * @example
   * await par([4, 9, -1, 1]).mapWhile((n) => (n < 0 ? null : Math.sqrt(n))).collect(); // [2, 3]
   */
  mapWhile<U>(f: ItemFn<T, S, U>): ParIter<NonNullable<U>, S, F> {
    const bound = bindTo(this, 'mapWhile', f);
    return adapt(this, (flow) => mapWhile(flow, bound));
  }

  /**
   * Gives each item a deep copy of its own, which later steps may change.
   *
   * @example
   * await par(rows).cloned().map((row) => Object.assign(row, { seen: true })).collect();
   */
  cloned(): ParIter<T, S, F> {
    return adapt(this, cloned);
  }

  /**
   * Pairs each item with its index, as `[index, item]`.
   *
   * @example
   * await par(['a', 'b']).enumerate().collect(); // [[0, 'a'], [1, 'b']]
   */
  enumerate(): ParIter<[index: number, item: T], S, F> {
    return adapt(this, enumerate);
  }

  /**
   * The first `count` items, or all for `Infinity`. It ends an endless source.
   *
   * @example
   * await range(2 ** 50).filter((n) => n % 3 === 0).take(2).collect(); // [0, 3]
   */
  take(count: number): ParIter<T, S, F> {
    if (count === Infinity) return this;
    checkCount('take(count)', count);
    return adapt(this, (flow) => take(flow, count));
  }

  /**
   * All but the first `count` items. Where positions are known, `map` does not run on those.
   *
   * @example
   * await range(5).skip(3).collect(); // [3, 4]
   */
  skip(count: number): ParIter<T, S, F> {
    checkCount('skip(count)', count);
    return adapt(this, (flow) => stride(flow, count, 1));
  }

  /**
   * The same as `skip`, under the name that iterators have for it. `Infinity` drops all.
   *
   * @example
   * await range(5).drop(3).collect(); // [3, 4]
   */
  drop(count: number): ParIter<T, S, F> {
    if (count !== Infinity) checkCount('drop(count)', count);
    return this.skip(Math.min(count, Number.MAX_SAFE_INTEGER));
  }

  /**
   * The items from the first that fails `test` on.
   *
   * @example
   * await par([1, 2, 9, 1]).skipWhile((n) => n < 5).collect(); // [9, 1]
   */
  skipWhile(test: ItemFn<T, S, unknown>): ParIter<T, S, F> {
    const bound = bindTo(this, 'skipWhile', test);
    return adapt(this, (flow) => skipWhile(flow, bound));
  }

  /**
   * The first item, and every `step`th after it.
   *
   * @example
   * await range(7).stepBy(3).collect(); // [0, 3, 6]
   */
  stepBy(step: number): ParIter<T, S, F> {
    checkPositive('stepBy(step)', step);
    return adapt(this, (flow) => stride(flow, 0, step));
  }

  /**
   * The items from last to first. After a step that cannot run backwards, such as `flatMap`, or on a
   * stream, it holds all of them in memory.
   *
   * @example
   * await range(3).rev().collect(); // [2, 1, 0]
   */
  rev(): ParIter<T, S, F> {
    return adapt(this, rev);
  }

  /**
   * The items again and again, without end, unless there are none.
   *
   * @example
   * await par([1, 2]).cycle().take(5).collect(); // [1, 2, 1, 2, 1]
   */
  cycle(): ParIter<T, S, F> {
    return adapt(this, cycle);
  }

  /**
   * Arrays of `size` items; the last may be shorter.
   *
   * @example
   * await range(5).chunks(2).collect(); // [[0, 1], [2, 3], [4]]
   */
  chunks(size: number): ParIter<T[], S, F> {
    checkPositive('chunks(size)', size);
    return adapt(this, (flow) => chunks(flow, size));
  }

  /**
   * Folds each run of `size` items into one value, from a fresh `init()`.
   *
   * @example
   * await range(5).foldChunks(2, () => 0, (sum, n) => sum + n).collect(); // [1, 5, 4]
   */
  foldChunks<A>(
    size: number,
    init: (...state: S) => A,
    step: PairFn<A, T, S, A>,
  ): ParIter<A, S, F> {
    checkPositive('foldChunks(size)', size);
    checkFunction('The init of foldChunks, as in () => 0,', init);
    const [first, next] = [
      bindTo(this, 'foldChunks', init, 0),
      bindTo(this, 'foldChunks', step, 2),
    ];
    return adapt(this, (flow) => foldChunks(flow, size, first, next));
  }

  /**
   * The running results of an associative `op`, starting with the first item itself.
   *
   * @example
   * await par([1, 2, 3]).scan((a, b) => a + b).collect(); // [1, 3, 6]
   */
  scan(op: PairFn<T, T, S, T>): ParIter<T, S, F> {
    const bound = bindTo(this, 'scan', op, 2);
    return adapt(this, (flow) => scan(flow, bound));
  }

  /**
   * These items, and then those of `other`.
   *
   * @example
   * await range(2).chain([7]).collect(); // [0, 1, 7]
   */
  chain<U = T>(other: Sequence<U>): ParIter<T | U, S, F> {
    return combine(this, 'chain', other, chain);
  }

  /**
   * Pairs of items from this and from `other`, until either ends.
   *
   * @example
   * await range(9).zip(['a', 'b']).collect(); // [[0, 'a'], [1, 'b']]
   */
  zip<U>(other: Sequence<U>): ParIter<[T, U], S, F> {
    return combine(this, 'zip', other, (left, right) => zip(left, right, false));
  }

  /**
   * As `zip`, but the run rejects with a RangeError if the lengths differ.
   *
   * @example
   * await par(xs).zipEq(ys).map(([x, y]) => x * y).sum();
   */
  zipEq<U>(other: Sequence<U>): ParIter<[T, U], S, F> {
    return combine(this, 'zipEq', other, (left, right) => zip(left, right, true));
  }

  /**
   * An item from this, then one from `other`, and so on. When one ends, the other goes on.
   *
   * @example
   * await par([1, 2, 3]).interleave([9]).collect(); // [1, 9, 2, 3]
   */
  interleave<U = T>(other: Sequence<U>): ParIter<T | U, S, F> {
    return combine(this, 'interleave', other, (left, right) => interleave(left, right, false));
  }

  /**
   * As `interleave`, but it ends when the one whose turn it is has no item.
   *
   * @example
   * await par([1, 2, 3]).interleaveShortest([9]).collect(); // [1, 9, 2]
   */
  interleaveShortest<U = T>(other: Sequence<U>): ParIter<T | U, S, F> {
    return combine(this, 'interleaveShortest', other, (left, right) =>
      interleave(left, right, true),
    );
  }

  /**
   * Makes one state on each thread of a run, and hands it to every later callback after the
   * item. `init` may be async. The state never crosses threads, so it can be anything.
   * `teardown(state)` runs on the same thread before the terminal settles, however the run ends.
   *
   * @example
   * await par(offsets).using(() => openSync(path), (fd) => closeSync(fd)).map(readRecord).collect();
   */
  using<State>(
    init: (threadIndex: number) => State,
    teardown?: (state: Awaited<State>) => unknown,
  ): ParIter<T, [state: Awaited<State>], F> {
    if (teardown !== undefined) checkFunction('The teardown of using', teardown);
    const state = {
      init: bind('using', init, 1),
      teardown: teardown && bind('using', teardown, 1),
    };
    noteHandover(init);
    return withState(this, state);
  }

  /**
   * As `using`, where each thread's state is a deep copy of `value`.
   *
   * @example
   * await par(ns).usingClone(new Map()).map((n, memo) => collatz(n, memo)).max();
   */
  usingClone<State>(value: State): ParIter<T, [state: State], F> {
    return withState(this, { value });
  }

  /**
   * Goes on with the value of each `ok`, and stops all threads at the first `err`. Terminals then
   * give a `Result`. It takes zod's `safeParse` results too.
   *
   * @example
   * await par([ok(1), err('x')]).intoFallibleResult().sum(); // { ok: false, error: 'x' }
   */
  intoFallibleResult(this: Pipeline<ResultLike>): ParIter<ValueOf<T>, S, AlsoFailing<F, T>>;
  intoFallibleResult(): ParIter<unknown, S, Failure> {
    return failing(this, resultFallibility);
  }

  /**
   * Stops all threads at the first `null` or `undefined`. Terminals then give an `Option`.
   *
   * @example
   * await par([1, 2]).intoFallibleOption().sum(); // { some: true, value: 3 }
   */
  intoFallibleOption(): ParIter<NonNullable<T>, S, FailsWithNone> {
    return failing(this, optionFallibility);
  }

  /**
   * A step that can fail. `f` gives a `Result`, or after `intoFallibleOption` a value or `null`.
   *
   * @example
   * await par(lines).tryMap((line) => schema.safeParse(JSON.parse(line))).collect();
   */
  tryMap<R extends Attempt<F>>(
    f: ItemFn<T, S, R>,
  ): ParIter<Attempted<F, R>, S, AfterAttempt<F, R>> {
    const bound = bindTo(this, 'tryMap', f);
    const attempt = attemptOn(this.recipe.fallibility);
    return failing(
      adapt(this, (flow) => map(flow, bound)),
      attempt,
    );
  }
}

/**
 * A pipeline with one more step.
 * @internal
 */
export function adapt<U, S extends StateArgs, F extends Failure>(
  { recipe, settings }: Pipeline<unknown>,
  step: (flow: Flow) => Flow,
  { state, fallibility } = recipe,
): ParIter<U, S, F> {
  return new ParIter(() => step(recipe.plan()), settings, state, fallibility);
}

/** A pipeline whose next step also reads `other`. */
function combine<U, S extends StateArgs, F extends Failure>(
  pipeline: Pipeline<unknown>,
  method: string,
  other: unknown,
  step: (left: Flow, right: Flow) => Flow,
): ParIter<U, S, F> {
  const plan = operandOf(pipeline, other, method);
  return adapt(pipeline, (flow) => step(flow, plan()));
}

function failing<U, S extends StateArgs, F extends Failure>(
  pipeline: Pipeline<unknown>,
  step: Fallible,
): ParIter<U, S, F> {
  const { recipe } = pipeline;
  checkStep(recipe.fallibility, step);
  return adapt(pipeline, (flow) => unwrap(flow, step.adapter), { ...recipe, fallibility: step });
}

function withState<U, S extends StateArgs, F extends Failure>(
  { recipe, settings }: Pipeline<unknown>,
  state: State,
): ParIter<U, S, F> {
  return new ParIter(recipe.plan, settings, state, recipe.fallibility);
}
