import { checkOperand, infallible } from '@pariter/fallible';
import type { AnyFunction } from '@pariter/transfer';
import { indexedFor } from '../flow/build.js';
import { bind, bindKey, bindToItems, type BoundCallback, type State } from '../flow/callback.js';
import type { Flow, Plan } from '../flow/flow.js';
import type { Recipe } from '../flow/recipe.js';
import { execute, type Terminal } from '../run/execute.js';
import { itemsInPlace } from '../run/in-place.js';
import { PipelineIterator } from '../run/iterate.js';
import type { Settings } from '../settings.js';
import { planOf } from '../sources/plan-of.js';
import { Configurable } from './configurable.js';

/** A lazy, immutable sequence of `T`. It can be run again if its source can be read again. */
export abstract class Pipeline<T> extends Configurable implements AsyncIterable<T> {
  /** @internal */
  readonly recipe: Recipe;

  /** @internal */
  constructor(plan: Plan, settings?: Settings, state?: State, fallibility = infallible) {
    super(settings);
    this.recipe = { plan, state, fallibility };
  }

  /**
   * How many items there will be, or undefined if only a run can tell. It runs nothing.
   *
   * @example
   * range(10).skip(3).len(); // 7
   */
  len(): number | undefined {
    return this.recipe.plan().count;
  }

  /**
   * Gives the items in order, as they become ready. Threads stay a bounded way ahead of the loop,
   * and `break` stops them. A fallible pipeline throws its error.
   *
   * @example
   * for await (const thumbnail of par(photos).map(shrink)) await upload(thumbnail);
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new PipelineIterator(this.recipe, this.settings);
  }

  /**
   * What Node prints for a pipeline, which is most often one whose terminal was forgotten.
   *
   * @internal
   */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return 'ParIter { not run: end it with collect() or another terminal }';
  }

  /**
   * The items, made on this thread and without waiting, as `flatMap` needs them.
   *
   * @internal
   */
  [Symbol.for('pariter.itemsInPlace')](method: string): Iterable<unknown> {
    return itemsInPlace(this.recipe, method);
  }
}

/**
 * Checks a callback that gets `arity` arguments and then the pipeline's state.
 * @internal
 */
export function bindTo(
  { recipe: { state } }: Pipeline<unknown>,
  method: string,
  fn: AnyFunction,
  arity = 1,
): BoundCallback {
  if (arity !== 1) return bind(method, fn, arity, state);
  return (method.endsWith('ByKey') ? bindKey : bindToItems)(method, fn, state);
}

/**
 * The plan of a sequence that a pipeline's `method` was given. Its own settings do not count.
 * @internal
 */
export function operandOf({ recipe }: Pipeline<unknown>, other: unknown, method: string): Plan {
  if (!(other instanceof Pipeline)) return planOf(other, method);
  checkOperand(recipe.fallibility, other.recipe.fallibility, method);
  return other.recipe.plan;
}

/**
 * Runs a terminal. `R` is what the public method promises, which generated code cannot show.
 * @internal
 */
export function run<R>(
  { recipe, settings }: Pipeline<unknown>,
  terminal: (flow: Flow) => Terminal,
): Promise<R> {
  const makeTerminal = (): Terminal => {
    const [flow, sink] = terminal(recipe.plan());
    return [indexedFor(sink.callbacks, flow), sink];
  };
  return execute(makeTerminal, settings, recipe.fallibility) as Promise<R>;
}
