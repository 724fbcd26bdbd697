import * as z from 'zod/mini';
import { ParamsError, show } from './errors.js';

/** Checks one argument. `subject` names it for the user, as in `chunkSize(n)`. */
export type Check<T> = (subject: string, value: unknown) => T;

/** A check that throws a `ParamsError`, saying what was `expected`, unless the schema accepts. */
export function checker<T>(makeSchema: () => z.ZodMiniType<T>, expected: string): Check<T> {
  // Built on first use: making every schema at import would cost more than most runs.
  let schema: z.ZodMiniType<T> | undefined;
  return (subject, value) => {
    const parsed = (schema ??= makeSchema()).safeParse(value);
    if (parsed.success) return parsed.data;
    const got = showFault(value, parsed.error.issues[0]);
    throw new ParamsError(`${subject} must be ${expected}, but got ${got}.`);
  };
}

/** The value, or for an object of options the one that is at fault. */
function showFault(value: unknown, issue: z.core.$ZodIssue | undefined): string {
  if (issue?.code === 'unrecognized_keys') return `the key ${show(issue.keys[0])}`;
  const key = issue?.path[0];
  if (typeof key !== 'string') return show(value);
  return `${show((value as Record<string, unknown>)[key])} for ${key}`;
}

/** Accepts 0, 1, 2, … up to `Number.MAX_SAFE_INTEGER`. */
export const checkCount = checker(() => z.int().check(z.gte(0)), 'a whole number, 0 or more');

/** Accepts 1, 2, 3, … up to `Number.MAX_SAFE_INTEGER`. */
export const checkPositive = checker(() => z.int().check(z.gte(1)), 'a whole number, 1 or more');

/** Accepts any function. */
export function checkFunction<F>(subject: string, value: F): F {
  if (typeof value === 'function') return value;
  throw new ParamsError(`${subject} must be a function, but got ${show(value)}.`);
}

/** Accepts an `AbortSignal` of any realm. */
export function checkSignal(subject: string, value: unknown): AbortSignal {
  const signal = value as Partial<AbortSignal> | null | undefined;
  if (typeof signal?.aborted === 'boolean' && typeof signal.addEventListener === 'function') {
    return signal as AbortSignal;
  }
  const fix = 'signal' in Object(value) ? ' Pass its signal property.' : '';
  throw new ParamsError(`${subject} must be an AbortSignal, but got ${show(value)}.${fix}`);
}
