import { ParamsError, show, type Scanner } from '@pariter/core';
import { checkArgumentCounts, refuseFurtherSources } from '../api/arguments.js';
import { ParIter } from '../api/par-iter.js';
import { par } from '../sources/par.js';
import { scanned } from '../sources/scanned.js';
import * as characters from './characters.js';
import { describePattern, isRegExp, type Pattern, type Search } from './pattern.js';
import { fieldsOf, isCharacterClass, matchesOf } from './regexp-search.js';
import * as searches from './search-scanners.js';

/**
 * Pipelines over the parts of a string. Characters are code points, and indices are string indices.
 *
 * @example
 * await parString('to be or not').splitWhitespace().count(); // 4
 */
export class ParString {
  readonly #text: string;

  /** @internal */
  constructor(text: string) {
    checkArgumentCounts(new.target.prototype);
    this.#text = text;
  }

  /**
   * The characters. A surrogate pair is one.
   *
   * @example
   * await parString('a😀').chars().collect(); // ['a', '😀']
   */
  chars(): ParIter<string> {
    return new ParIter(() => characters.chars(this.#text));
  }

  /**
   * The characters, each after the index at which it starts.
   *
   * @example
   * await parString('😀a').charIndices().collect(); // [[0, '😀'], [2, 'a']]
   */
  charIndices(): ParIter<[index: number, char: string]> {
    return new ParIter(() => characters.charIndices(this.#text));
  }

  /**
   * The bytes of the text in UTF-8. As in `TextEncoder`, a lone surrogate gives those of U+FFFD.
   *
   * @example
   * await parString('é').bytes().collect(); // [195, 169]
   */
  bytes(): ParIter<number> {
    return new ParIter(() => characters.bytes(this.#text));
  }

  /**
   * The UTF-16 code units, as `charCodeAt` gives them.
   *
   * @example
   * await parString('a😀').encodeUtf16().collect(); // [97, 55357, 56832]
   */
  encodeUtf16(): ParIter<number> {
    return new ParIter(() => characters.encodeUtf16(this.#text));
  }

  /**
   * The fields between matches of `pattern`, empty ones too. A RegExp gives what String's
   * `split` does, its groups included.
   *
   * @example
   * await parString('a,,b,').split(',').collect(); // ['a', '', 'b', '']
   */
  split(pattern: Pattern): ParIter<string> {
    return this.#split(searches.split, 'split', pattern);
  }

  /**
   * The fields, each with the match of `pattern` that ends it. An empty last one is left out.
   *
   * @example
   * await parString('a,,b').splitInclusive(',').collect(); // ['a,', ',', 'b']
   */
  splitInclusive(pattern: Pattern): ParIter<string> {
    return this.#split(searches.splitInclusive, 'splitInclusive', pattern);
  }

  /**
   * As `split`, but an empty last field is left out.
   *
   * @example
   * await parString('a;b;').splitTerminator(';').collect(); // ['a', 'b']
   */
  splitTerminator(pattern: Pattern): ParIter<string> {
    return this.#split(searches.splitTerminator, 'splitTerminator', pattern);
  }

  /**
   * The lines, without their `\n` or `\r\n`. No empty line follows a final line end.
   *
   * @example
   * await parString('a\r\n\nb\n').lines().collect(); // ['a', '', 'b']
   */
  lines(): ParIter<string> {
    return this.#search(searches.lines, 'lines', '\n');
  }

  /**
   * The words between runs of Unicode white space, which is `\p{White_Space}`.
   *
   * @example
   * await parString(' a\u3000b ').splitWhitespace().collect(); // ['a', 'b']
   */
  splitWhitespace(): ParIter<string> {
    return this.#search(searches.words, 'splitWhitespace', /\p{White_Space}/u);
  }

  /**
   * The words between runs of spaces, tabs, line feeds, form feeds and carriage returns.
   *
   * @example
   * await parString(' a\tb\n').splitAsciiWhitespace().collect(); // ['a', 'b']
   */
  splitAsciiWhitespace(): ParIter<string> {
    return this.#search(searches.words, 'splitAsciiWhitespace', /[ \t\n\f\r]/);
  }

  /**
   * The matches of `pattern`, from left to right and without overlaps.
   *
   * @example
   * await parString('a1b22').matches(/\d+/).collect(); // ['1', '22']
   */
  matches(pattern: Pattern): ParIter<string> {
    return this.#match(searches.matches, 'matches', pattern, (match) => match[0]);
  }

  /**
   * As `matches`, each after the index at which it starts.
   *
   * @example
   * await parString('aaaaa').matchIndices('aa').collect(); // [[0, 'aa'], [2, 'aa']]
   */
  matchIndices(pattern: Pattern): ParIter<[index: number, match: string]> {
    return this.#match(searches.matchIndices, 'matchIndices', pattern, (match) => [
      match.index,
      match[0],
    ]);
  }

  #split(
    scanner: Scanner<Search, string>,
    method: keyof typeof searches.cuts,
    pattern: Pattern,
  ): ParIter<string> {
    if (!needsWholeSearch(pattern)) return this.#search(scanner, method, pattern);
    const [text, { source, flags }] = [this.#text, pattern];
    const cut: searches.Cut = searches.cuts[method];
    return generated(function* () {
      for (const { from, to, next, groups } of fieldsOf(text, source, flags)) {
        const field = cut(text, from, to, next);
        if (field !== undefined) yield field;
        if (method === 'split') yield* groups;
      }
    });
  }

  #match<T>(
    scanner: Scanner<Search, T>,
    method: string,
    pattern: Pattern,
    toItem: (match: RegExpExecArray) => T,
  ): ParIter<T> {
    if (!needsWholeSearch(pattern)) return this.#search(scanner, method, pattern);
    const [text, { source, flags }] = [this.#text, pattern];
    return generated(function* () {
      for (const match of matchesOf(text, source, flags)) yield toItem(match);
    });
  }

  #search<T>(scanner: Scanner<Search, T>, method: string, pattern: Pattern): ParIter<T> {
    const search = { text: this.#text, pattern: describePattern(method, pattern) };
    const test = typeof pattern === 'function' ? { fn: pattern, method } : undefined;
    // An empty text has one empty field, which needs a position to belong to.
    const length = Math.max(this.#text.length, 1);
    return scanned(() => ({ scanner, data: search, length }), test);
  }
}

const needsWholeSearch = (pattern: Pattern): pattern is RegExp =>
  isRegExp(pattern) && !isCharacterClass(pattern);

const generated = <T>(items: () => Iterator<T>): ParIter<T> => par({ [Symbol.iterator]: items });

/**
 * Starts pipelines over the characters, fields, lines, words or matches of `text`. Each thread finds
 * the boundaries in its own part.
 *
 * @example
 * await parString(csv).lines().map((line) => line.split(',')).collect();
 */
export function parString(text: string): ParString;
export function parString(text: string, ...rest: unknown[]): ParString {
  refuseFurtherSources('parString', rest);
  if (typeof text === 'string') return new ParString(text);
  const hint = ArrayBuffer.isView(text) ? ' Decode the bytes first.' : '';
  throw new ParamsError(`parString needs a string, but got ${show(text)}.${hint}`);
}
