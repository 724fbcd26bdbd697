import { checkCount, checker } from '@pariter/core';
import type { Failure, Outcome } from '@pariter/fallible';
import { filterMap } from '../adaptors/filter-map.js';
import { filter } from '../adaptors/filter.js';
import { stride } from '../adaptors/stride.js';
import type { PartialOrdering } from '../compile/compare.js';
import {
  anyItem,
  first,
  firstInOrder,
  holdsFor,
  lastOf,
  positionOf,
  positionOfLast,
} from '../sinks/find.js';
import { firstDifference, sideBySide } from '../sinks/lexicographic.js';
import { including } from '../sinks/includes.js';
import { bindTo, operandOf, run, type Pipeline } from './pipeline.js';
import { Reducible } from './reducible.js';
import type { ItemFn, ItemGuard, Ordering, Sequence, StateArgs } from './types.js';

const checkIndex = checker<number>((n) => typeof n === 'number', 'a number');

/**
 * The terminals that stop once the answer is known. Callbacks may by then have run on later items;
 * those results and errors are dropped.
 */
export abstract class Searchable<T, S extends StateArgs, F extends Failure> extends Reducible<
  T,
  S,
  F
> {
  /**
   * The first item, or undefined.
   *
   * @example
   * await range(1, 2 ** 40).filter((n) => n % 7 === 0).first(); // 7
   */
  first(): Promise<Outcome<F, T | undefined>> {
    return run(this, (flow) => [flow, first]);
  }

  /**
   * The last item, or undefined. Where it can, it runs the source from the end.
   *
   * @example
   * await range(2 ** 40).last(); // 2 ** 40 - 1
   */
  last(): Promise<Outcome<F, T | undefined>> {
    return run(this, lastOf);
  }

  /**
   * Item number `index`, from 0, or undefined.
   *
   * @example
   * await par(['a', 'b']).nth(1); // 'b'
   */
  nth(index: number): Promise<Outcome<F, T | undefined>> {
    checkCount('nth(index)', index);
    return run(this, (flow) => [stride(flow, index, 1), firstInOrder]);
  }

  /**
   * The first item that passes `test`, or undefined.
   *
   * @example
   * await par([1, 8, 9]).find((n) => n > 5); // 8
   */
  find<U extends T>(test: ItemGuard<T, S, U>): Promise<Outcome<F, U | undefined>>;
  find(test: ItemFn<T, S, unknown>): Promise<Outcome<F, T | undefined>>;
  find(test: ItemFn<T, S, unknown>): Promise<unknown> {
    const bound = bindTo(this, 'find', test);
    return run(this, (flow) => [filter(flow, bound), first]);
  }

  /**
   * Whichever item that passes `test` a thread finds soonest, or undefined.
   *
   * @example
   * await range(2 ** 40).findAny(isValidNonce);
   */
  findAny<U extends T>(test: ItemGuard<T, S, U>): Promise<Outcome<F, U | undefined>>;
  findAny(test: ItemFn<T, S, unknown>): Promise<Outcome<F, T | undefined>>;
  findAny(test: ItemFn<T, S, unknown>): Promise<unknown> {
    const bound = bindTo(this, 'findAny', test);
    return run(this, (flow) => [filter(flow, bound), anyItem]);
  }

  /**
   * The last item that passes `test`, or undefined. Where it can, it searches from the end.
   *
   * @example
   * await par([1, 8, 9]).findLast((n) => n > 5); // 9
   */
  findLast<U extends T>(test: ItemGuard<T, S, U>): Promise<Outcome<F, U | undefined>>;
  findLast(test: ItemFn<T, S, unknown>): Promise<Outcome<F, T | undefined>>;
  findLast(test: ItemFn<T, S, unknown>): Promise<unknown> {
    const bound = bindTo(this, 'findLast', test);
    return run(this, (flow) => lastOf(filter(flow, bound)));
  }

  /**
   * The first result of `f` that is neither `null` nor `undefined`.
   *
   * @example
   * await par(['a', 'b7']).findMap((s) => /\d/.exec(s)?.[0]); // '7'
   */
  findMap<U>(f: ItemFn<T, S, U>): Promise<Outcome<F, NonNullable<U> | undefined>> {
    const bound = bindTo(this, 'findMap', f);
    return run(this, (flow) => [filterMap(flow, bound), first]);
  }

  /**
   * The index of the first item that passes `test`, or undefined.
   *
   * @example
   * await par([1, 8, 9]).position((n) => n > 5); // 1
   */
  position(test: ItemFn<T, S, unknown>): Promise<Outcome<F, number | undefined>> {
    const sink = positionOf(bindTo(this, 'position', test));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * As `position`, but -1 if no item passes, as for an array.
   *
   * @example
   * await par([1, 8, 9]).findIndex((n) => n > 9); // -1
   */
  findIndex(test: ItemFn<T, S, unknown>): Promise<Outcome<F, number>> {
    const sink = positionOf(bindTo(this, 'findIndex', test), -1);
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The index of some item that passes `test`, or undefined. Which one is not promised.
   *
   * @example
   * await par([1, 8, 9]).positionAny((n) => n > 5); // 1 or 2
   */
  positionAny(test: ItemFn<T, S, unknown>): Promise<Outcome<F, number | undefined>> {
    // Threads move through the source together, so the first match is as quick to find as any.
    const sink = positionOf(bindTo(this, 'positionAny', test));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The index of the last item that passes `test`, or undefined.
   *
   * @example
   * await par([1, 8, 9]).positionLast((n) => n > 5); // 2
   */
  positionLast(test: ItemFn<T, S, unknown>): Promise<Outcome<F, number | undefined>> {
    const bound = bindTo(this, 'positionLast', test);
    return run(this, (flow) => positionOfLast(flow, bound));
  }

  /**
   * Whether some item passes `test`.
   *
   * @example
   * await par([1, 8]).any((n) => n > 5); // true
   */
  any(test: ItemFn<T, S, unknown>): Promise<Outcome<F, boolean>> {
    const sink = holdsFor('some', bindTo(this, 'any', test));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * Whether every item passes `test`. True for no items.
   *
   * @example
   * await par([1, 8]).all((n) => n > 5); // false
   */
  all(test: ItemFn<T, S, unknown>): Promise<Outcome<F, boolean>> {
    const sink = holdsFor('every', bindTo(this, 'all', test));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The same as `any`, under Array's name.
   *
   * @example
   * await par([1, 8]).some((n) => n > 5); // true
   */
  some(test: ItemFn<T, S, unknown>): Promise<Outcome<F, boolean>> {
    const sink = holdsFor('some', bindTo(this, 'some', test));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * The same as `all`, under Array's name.
   *
   * @example
   * await par([1, 8]).every((n) => n > 5); // false
   */
  every(test: ItemFn<T, S, unknown>): Promise<Outcome<F, boolean>> {
    const sink = holdsFor('every', bindTo(this, 'every', test));
    return run(this, (flow) => [flow, sink]);
  }

  /**
   * Whether `value` is among the items, from number `fromIndex` on. As for an array, NaN is found,
   * an object must be the very same one, and a negative index counts from the end.
   *
   * @example
   * await par([1, NaN]).includes(NaN); // true
   */
  includes(value: T, fromIndex?: number): Promise<Outcome<F, boolean>> {
    if (fromIndex !== undefined) checkIndex('The fromIndex of includes', fromIndex);
    return run(this, (flow) => including(flow, value, Math.trunc(fromIndex || 0)));
  }

  /**
   * Compares with another sequence item by item, as a dictionary orders words. NaN counts as greater
   * than every number, and equal to itself.
   *
   * @example
   * await par([1, 2]).cmp([1, 3]); // -1
   */
  cmp(other: Sequence<T>): Promise<Outcome<F, Ordering>> {
    return compare(this, 'cmp', other, (order) => order);
  }

  /**
   * As `cmp`, but undefined if the first items that differ have no order, such as NaN.
   *
   * @example
   * await par([1, NaN]).partialCmp([1, 3]); // undefined
   */
  partialCmp(other: Sequence<T>): Promise<Outcome<F, Ordering | undefined>> {
    return compare(this, 'partialCmp', other, (order) => order);
  }

  /**
   * Whether both sequences have the same items. NaN is not equal to itself.
   *
   * @example
   * await range(3).eq([0, 1, 2]); // true
   */
  eq(other: Sequence<T>): Promise<Outcome<F, boolean>> {
    return compare(this, 'eq', other, (order) => order === 0);
  }

  /**
   * The opposite of `eq`.
   *
   * @example
   * await range(3).ne([0, 1]); // true
   */
  ne(other: Sequence<T>): Promise<Outcome<F, boolean>> {
    return compare(this, 'ne', other, (order) => order !== 0);
  }

  /**
   * Whether this sequence comes before `other`, by `partialCmp`.
   *
   * @example
   * await range(2).lt(range(3)); // true
   */
  lt(other: Sequence<T>): Promise<Outcome<F, boolean>> {
    return compare(this, 'lt', other, (order) => order === -1);
  }

  /**
   * Whether this sequence comes before `other` or equals it, by `partialCmp`.
   *
   * @example
   * await range(2).le(range(2)); // true
   */
  le(other: Sequence<T>): Promise<Outcome<F, boolean>> {
    return compare(this, 'le', other, (order) => order === -1 || order === 0);
  }

  /**
   * Whether this sequence comes after `other`, by `partialCmp`.
   *
   * @example
   * await par([2]).gt([1, 9]); // true
   */
  gt(other: Sequence<T>): Promise<Outcome<F, boolean>> {
    return compare(this, 'gt', other, (order) => order === 1);
  }

  /**
   * Whether this sequence comes after `other` or equals it, by `partialCmp`.
   *
   * @example
   * await par([2]).ge([2]); // true
   */
  ge(other: Sequence<T>): Promise<Outcome<F, boolean>> {
    return compare(this, 'ge', other, (order) => order === 1 || order === 0);
  }
}

function compare<R>(
  pipeline: Pipeline<unknown>,
  method: string,
  other: unknown,
  answer: (order: PartialOrdering) => unknown,
): Promise<R> {
  const plan = operandOf(pipeline, other, method);
  return run(pipeline, (flow) => [
    sideBySide(flow, plan()),
    firstDifference(method === 'cmp', answer),
  ]);
}
