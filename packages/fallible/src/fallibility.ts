import { ParamsError } from '@pariter/core';
import { optionAdapter, resultAdapter, type Adapter } from './adapters.js';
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

/** The {@link Fallibility} of a pipeline that has a fallible step. */
export interface Fallible extends Fallibility {
  readonly adapter: Adapter;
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
export const resultFallibility: Fallible = {
  adapter: resultAdapter,
  kind: 'result',
  succeed: ok,
  fail: err,
  toThrown: same,
};

/** Gives an {@link Option}. */
export const optionFallibility: Fallible = {
  adapter: optionAdapter,
  kind: 'option',
  succeed: some,
  fail: () => none,
  toThrown: () => new Error('An item was null or undefined after intoFallibleOption().'),
};

/** How `tryMap` fails on a pipeline: with a Result, unless that fails with an Option already. */
export function attemptOn(pipeline: Fallibility): Fallible {
  return pipeline.kind === 'option' ? optionFallibility : resultFallibility;
}

/** Throws a `ParamsError` if a pipeline cannot take a step that fails in this way. */
export function checkStep(pipeline: Fallibility, step: Fallibility): void {
  if (pipeline.kind === 'infallible' || pipeline.kind === step.kind) return;
  throw new ParamsError(
    'A pipeline fails either with a Result or with an Option, not both. Use tryMap for a further step.',
  );
}

/** Throws a `ParamsError` if a pipeline could not report the failures of one that `method` got. */
export function checkOperand(pipeline: Fallibility, operand: Fallibility, method: string): void {
  if (operand.kind === 'infallible' || operand.kind === pipeline.kind) return;
  throw new ParamsError(
    `${method} got a fallible pipeline whose failures this one could not report. ` +
      'Make both fallible in the same way, or neither.',
  );
}
