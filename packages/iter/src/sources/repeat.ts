import { checkCount } from '@pariter/core';
import { cloned } from '../adaptors/cloned.js';
import { ParIter } from '../api/par-iter.js';
import { leaf } from '../flow/build.js';
import type { Op } from '../flow/flow.js';

const constant: Op = { tag: 'constant', emit: (code, _position, next) => next(code.data()) };

/**
 * `count` copies of `value`. An object is copied deeply for each item.
 *
 * @example
 * await repeat('ab', 3).collect(String); // 'ababab'
 */
export function repeat<T>(value: T, count: number): ParIter<T> {
  const same = leaf(constant, checkCount('The count of repeat', count), {
    source: { kind: 'constant', value },
  });
  const flow = typeof value === 'object' && value !== null ? cloned(same) : same;
  return new ParIter(() => flow);
}
