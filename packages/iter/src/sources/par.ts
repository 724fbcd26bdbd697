import { refuseFurtherSources } from '../api/arguments.js';
import { ParIter } from '../api/par-iter.js';
import { Pipeline } from '../api/pipeline.js';
import type { Sequence } from '../api/types.js';
import { planOf } from './plan-of.js';

/**
 * Starts a pipeline over an array, a typed array, a Map, a Set, any iterable or async iterable, or a
 * stream. The source is read in place: leave it unchanged until the terminal settles.
 *
 * @example
 * await par([1, 2, 3]).map((x) => x * 2).collect(); // [2, 4, 6]
 */
export function par<T>(source: Sequence<T>): ParIter<T>;
export function par<T>(source: Sequence<T>, ...rest: unknown[]): ParIter<T> {
  refuseFurtherSources('par', rest);
  // An infallible pipeline goes on as it is; any other is read as the async iterable that it is.
  if (source instanceof Pipeline && source.recipe.fallibility.kind === 'infallible') {
    return new ParIter(source.recipe.plan, source.settings);
  }
  return new ParIter(planOf(source, 'par'));
}
