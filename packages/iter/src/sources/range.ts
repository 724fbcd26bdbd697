import { checker, ParamsError } from '@pariter/core';
import { refuseSurplus } from '../api/arguments.js';
import { ParIter } from '../api/par-iter.js';
import { leaf } from '../flow/build.js';
import type { Op } from '../flow/flow.js';

const LIMIT = Number.MAX_SAFE_INTEGER;
const checkBound = checker<number>(
  (n) => typeof n === 'number' && Math.abs(n) <= LIMIT,
  'a number within ±Number.MAX_SAFE_INTEGER',
);

const naturals: Op = { tag: 'naturals', emit: (_code, position, next) => next(position) };

const progression: Op = {
  tag: 'progression',
  emit: (code, position, next) =>
    code.bind('number', `${code.arg(0)} + ${position} * ${code.arg(1)}`, next),
};

/**
 * The numbers from 0 up to, but not including, `end`. They are computed, never stored.
 *
 * @example
 * await range(4).collect(); // [0, 1, 2, 3]
 */
export function range(end: number): ParIter<number>;
/**
 * The numbers `start + i * step` that come before `end`. A negative step counts down.
 *
 * @example
 * await range(10, 0, -3).collect(); // [10, 7, 4, 1]
 */
export function range(start: number, end: number, step?: number): ParIter<number>;
export function range(...args: [number, number?, number?]): ParIter<number> {
  refuseSurplus('range', args, 3);
  const start = args.length > 1 ? checkBound('The start of a range', args[0]) : 0;
  const end = checkBound('The end of a range', args.length > 1 ? args[1] : args[0]);
  const step = args[2] === undefined ? 1 : checkBound('The step of a range', args[2]);
  if (step === 0) throw new ParamsError('The step of a range must not be 0.');
  const length = lengthOf(start, end, step);
  const flow =
    start === 0 && step === 1
      ? leaf(naturals, length, {})
      : leaf(progression, length, { args: [start, step] });
  return new ParIter(() => flow);
}

function lengthOf(start: number, end: number, step: number): number {
  let length = Math.max(0, Math.ceil((end - start) / step));
  // Past this span `i * step` would be rounded, and the numbers with it.
  if (length > LIMIT || (length - 1) * Math.abs(step) > LIMIT) {
    throw new ParamsError(
      'The length of a range, and the distance between its bounds, must not exceed Number.MAX_SAFE_INTEGER.',
    );
  }
  // The quotient is rounded, so it can be one off from the numbers that are really computed.
  const comesBeforeEnd = (index: number): boolean => (end - (start + index * step)) * step > 0;
  if (length > 0 && !comesBeforeEnd(length - 1)) length--;
  else if (comesBeforeEnd(length)) length++;
  return length;
}
