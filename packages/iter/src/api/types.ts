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

/** A callback of a pipeline over `T`, which gets the state last if there is one. */
export type ItemFn<T, S extends StateArgs, R> = (item: T, ...state: S) => R;

/** A callback that gets two values, and then the state if there is one. */
export type PairFn<A, B, S extends StateArgs, R> = (a: A, b: B, ...state: S) => R;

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
