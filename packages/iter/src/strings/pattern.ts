import { ParamsError, show } from '@pariter/core';

/**
 * What to look for in a string: a literal string, any of some characters, the characters that a
 * predicate accepts, or the matches of a RegExp.
 *
 * @example
 * parString(text).split(', ');
 * parString(text).split([',', ';']);
 * parString(text).split((char) => char < '0');
 * parString(text).split(/\r?\n/);
 */
export type Pattern = string | readonly string[] | RegExp | ((char: string) => unknown);

/** A pattern as plain data. A predicate travels apart from it, as a callback. */
export type PatternData =
  | { readonly kind: 'literal'; readonly literal: string }
  | { readonly kind: 'anyOf'; readonly chars: readonly string[] }
  | { readonly kind: 'regExp'; readonly source: string; readonly flags: string }
  | { readonly kind: 'predicate' };

/** What the scanners that take a pattern are given. */
export interface Search {
  readonly text: string;
  readonly pattern: PatternData;
}

/** Checks the pattern that `method` got, and takes a copy of it. */
export function describePattern(method: string, pattern: Pattern): PatternData {
  if (typeof pattern === 'function') return { kind: 'predicate' };
  if (pattern === '') {
    throw new ParamsError(`${method}(pattern) got an empty string. For characters, use chars().`);
  }
  if (typeof pattern === 'string') return { kind: 'literal', literal: pattern };
  if (Array.isArray(pattern)) {
    return { kind: 'anyOf', chars: Array.from(pattern, (char) => checkChar(method, char)) };
  }
  if (isRegExp(pattern)) {
    const { source, flags } = pattern;
    // With these flags, a test depends on the one before it.
    return { kind: 'regExp', source, flags: flags.replace(/[gy]/g, '') };
  }
  throw new ParamsError(
    `${method}(pattern) must be a string, an array of characters, a predicate or a RegExp, ` +
      `but got ${show(pattern)}.`,
  );
}

/** Whether the pattern is a RegExp, of any realm. */
export const isRegExp = (pattern: unknown): pattern is RegExp =>
  Object.prototype.toString.call(pattern) === '[object RegExp]';

function checkChar(method: string, char: unknown): string {
  if (typeof char === 'string' && /^.$/su.test(char)) return char;
  throw new ParamsError(
    `${method}(pattern) got an array that holds ${show(char)}, which is not one character. ` +
      'Pass a longer separator by itself, as a string.',
  );
}
