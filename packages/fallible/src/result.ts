import { show } from '@pariter/core';

/** A success with its value, or a failure with its error. */
export type Result<T, E> = { ok: true; value: T } | { ok: false; error: E };

/** What `intoFallibleResult` takes: a {@link Result}, or what zod's `safeParse` gives. */
export type ResultLike = { ok: boolean } | { success: boolean };

/** The value that a {@link ResultLike} holds on success. */
export type ValueOf<R> = R extends { ok: false } | { success: false }
  ? never
  : R extends { ok: boolean; value?: unknown }
    ? Present<R, 'value'>
    : Present<R, 'data'>;

/** The error that a {@link ResultLike} holds on failure. */
export type ErrorOf<R> = R extends { ok: true } | { success: true } ? never : Present<R, 'error'>;

/** The type of a property that is required. TypeScript pads literal unions with optional ones. */
export type Present<R, Key extends string> = R extends Record<Key, infer V> ? V : never;

/**
 * A successful {@link Result}.
 *
 * @example
 * ok(1); // { ok: true, value: 1 }
 */
export function ok<T>(value: T): { ok: true; value: T } {
  return { ok: true, value };
}

/**
 * A failed {@link Result}.
 *
 * @example
 * err('not a number'); // { ok: false, error: 'not a number' }
 */
export function err<E>(error: E): { ok: false; error: E } {
  return { ok: false, error };
}

/** Reads an item as a {@link Result}. Throws a TypeError if it is not {@link ResultLike}. */
export function toResult(item: unknown): Result<unknown, unknown> {
  if (typeof item === 'object' && item !== null) {
    const { ok: isOk, success } = item as { ok?: unknown; success?: unknown };
    if (isOk === true && 'value' in item) return ok(item.value);
    if (success === true && 'data' in item) return ok(item.data);
    if ((isOk === false || success === false) && 'error' in item) return err(item.error);
  }
  throw new TypeError(
    `A fallible step gave ${show(item)}, which is not a Result. ` +
      'Return ok(value), err(error) or the result of safeParse.',
  );
}
