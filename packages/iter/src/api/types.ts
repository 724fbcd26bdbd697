import type {
  Failure,
  FailsWith,
  FailsWithNone,
  ErrorOf,
  ResultLike,
  ValueOf,
} from '@pariter/fallible';

/** A web stream, as far as a pipeline needs to know it. */
export interface ReadableLike<T> {
  getReader(): unknown;
  /** The item type is read from here, since `getReader` has an overload for bytes. */
  pipeTo(destination: { getWriter(): { write(chunk?: T): unknown } }): unknown;
}

/** Anything that `par` takes. A string is iterable, but is refused: see `parString`. */
export type Sequence<T> = (Iterable<T> & object) | AsyncIterable<T> | ReadableLike<T>;

/** What `using` adds to a callback's arguments: nothing, or the thread's state. */
export type StateArgs = [] | [state: unknown];

/** A callback of a pipeline over `T`. It gets the item, the state if there is one, and the index. */
export type ItemFn<T, S extends StateArgs, R> =
  ((item: T, ...rest: [...S, index: number]) => R) | WithoutIndex<T, S, R>;

/**
 * A function whose further parameters are optional, and so gets no index. Its two signatures differ
 * so that TypeScript takes an inline callback's parameter types from the other kind of `ItemFn`.
 */
export interface WithoutIndex<T, S extends StateArgs, R> {
  (item: T, ...state: S): R;
  <Item extends T>(item: Item, ...state: S): R;
}

/** An `ItemFn` that narrows its item to `U`. */
export type ItemGuard<T, S extends StateArgs, U extends T> =
  ((item: T, ...rest: [...S, index: number]) => item is U) | GuardWithoutIndex<T, S, U>;

/** As `WithoutIndex`. */
export interface GuardWithoutIndex<T, S extends StateArgs, U extends T> {
  (item: T, ...state: S): item is U;
  <Item extends T>(item: T | Item, ...state: S): item is U;
}

/** A callback that gets two values, and then the state if there is one. */
export type PairFn<A, B, S extends StateArgs, R> = (a: A, b: B, ...state: S) => R;

/** The step of `reduce` with an initial value. */
export type Reducer<A, T, S extends StateArgs> = (
  accumulator: A,
  item: T,
  ...rest: [...S, index: number]
) => A;

/** What `min`, `max` and the keys of `minByKey` and `maxByKey` can be. Arrays compare in turn. */
export type Comparable = number | bigint | string | boolean | Date | readonly Comparable[];

/** The result of a comparison: less, equal or greater. */
export type Ordering = -1 | 0 | 1;

/** How a pipeline fails once it also has a step that gives the Result `R`. */
export type AlsoFailing<F extends Failure, R> = FailsWith<
  ErrorOf<R> | (F extends FailsWith<infer E> ? E : never)
>;

/** What the callback of `tryMap` may return. */
export type Attempt<F extends Failure> = F extends FailsWithNone ? unknown : ResultLike;

/** The items after `tryMap` with a callback that returns `R`. */
export type Attempted<F extends Failure, R> = F extends FailsWithNone ? NonNullable<R> : ValueOf<R>;

/** How a pipeline fails after `tryMap` with a callback that returns `R`. */
export type AfterAttempt<F extends Failure, R> = F extends FailsWithNone ? F : AlsoFailing<F, R>;

/** A pool from `createPool` or `defaultPool`, as far as a pipeline's types need to know it. */
export interface PoolLike {
  readonly threadCount: number;
}
