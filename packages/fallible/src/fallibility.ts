import { none, some, type Option } from './option.js';
import { err, ok, type Result } from './result.js';

/** Marks a pipeline that has no fallible step. */
export interface Infallible {
  readonly kind: 'infallible';
}

/** Marks a pipeline that stops at the first `err`, whose error is an `E`. */
export interface FailsWith<E> {
  readonly kind: 'result';
  readonly error: E;
}

/** Marks a pipeline that stops at the first `null` or `undefined`. */
export interface FailsWithNone {
  readonly kind: 'option';
}

/** How a pipeline can fail, as a type. */
export type Failure = Infallible | FailsWith<unknown> | FailsWithNone;

/** What a terminal that computes a `T` gives, on a pipeline that fails as `F`. */
export type Outcome<F extends Failure, T> =
  F extends FailsWith<infer E> ? Result<T, E> : F extends FailsWithNone ? Option<T> : T;

/** How a pipeline can fail, at run time: it wraps the way that a run ended. */
export interface Fallibility {
  readonly kind: Failure['kind'];
  /** The outcome of a run in which no item failed. */
  succeed(value: unknown): unknown;
  /** The outcome of a run that an item failed. */
  fail(error: unknown): unknown;
  /** What to throw for a failed item where there is no outcome to give, as in `for await`. */
  toThrown(error: unknown): unknown;
}

const same = (value: unknown): unknown => value;

/** Gives values as they are. */
export const infallible: Fallibility = {
  kind: 'infallible',
  succeed: same,
  fail: same,
  toThrown: same,
};

/** Gives a {@link Result}. */
export const resultFallibility: Fallibility = {
  kind: 'result',
  succeed: ok,
  fail: err,
  toThrown: same,
};

/** Gives an {@link Option}. */
export const optionFallibility: Fallibility = {
  kind: 'option',
  succeed: some,
  fail: () => none,
  toThrown: () => new Error('An item was null or undefined after intoFallibleOption().'),
};
