import { ParamsError, show } from './errors.js';

/** Checks one argument. `subject` names it for the user, as in `chunkSize(n)`. */
export type Check<T> = (subject: string, value: unknown) => T;

/** Whether a value may be used. */
export type Test = (value: unknown) => boolean;

const refusal = (subject: string, expected: string, got: string): ParamsError =>
  new ParamsError(`${subject} must be ${expected}, but got ${got}.`);

/** A check that throws a `ParamsError`, saying what was `expected`, unless `test` accepts. */
export function checker<T>(test: Test, expected: string): Check<T> {
  return (subject, value) => {
    if (test(value)) return value as T;
    throw refusal(subject, expected, show(value));
  };
}

/** As {@link checker}, for an object of options. Each may be left out, and no others are allowed. */
export function optionsChecker<T>(tests: Record<keyof T, Test>, expected: string): Check<T> {
  return (subject, value) => {
    if (!isKeyed(value)) throw refusal(subject, expected, show(value));
    const options = Object.entries<Test>(tests).map(([key, test]) => {
      const option = value[key];
      if (option === undefined || test(option)) return [key, option];
      throw refusal(subject, expected, `${show(option)} for ${key}`);
    });
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(tests, key));
    if (unknown !== undefined) throw refusal(subject, expected, `the key ${show(unknown)}`);
    return Object.fromEntries(options) as T;
  };
}

/** Whether `value` is an object and no array. */
export const isKeyed = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Whether `value` is a safe integer, `least` or more. */
export const isWhole = (value: unknown, least: number): value is number =>
  Number.isSafeInteger(value) && (value as number) >= least;

/** Accepts 0, 1, 2, … up to `Number.MAX_SAFE_INTEGER`. */
export const checkCount = checker<number>((n) => isWhole(n, 0), 'a whole number, 0 or more');

/** Accepts 1, 2, 3, … up to `Number.MAX_SAFE_INTEGER`. */
export const checkPositive = checker<number>((n) => isWhole(n, 1), 'a whole number, 1 or more');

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
