import { ParamsError } from '@pariter/core';
import fc from 'fast-check';
import { describePattern } from '../src/strings/pattern.js';
import { isCharacterClass } from '../src/strings/regexp-search.js';
import * as searches from '../src/strings/search-scanners.js';
import { patterns, reference, texts } from './support/strings.js';

/** Scans the ranges between `cuts` last to first, as no scan may rely on an earlier one. */
function scanAll(scanner, data, length, cuts, test?) {
  const bounds = [0, ...cuts, Math.max(1, length)];
  const parts = [];
  for (let i = bounds.length - 2; i >= 0; i--) {
    parts[i] = scanner.scan(data, bounds[i], bounds[i + 1], test);
  }
  const items = [];
  for (const part of parts) {
    for (const item of part.items) items.push(item);
    if (part.failure) return { items, error: part.failure.error };
  }
  return { items };
}

const insidePositions = (length) => Array.from({ length: length - 1 }, (_, i) => i + 1);

/** No cut, each single cut, and all cuts at once. */
function cuttings(length) {
  const inside = insidePositions(length);
  return [[], inside, ...inside.map((cut) => [cut])];
}

const searchOf = (text, pattern) => ({ text, pattern: describePattern('split', pattern) });

test.each(['split', 'splitInclusive', 'splitTerminator', 'matches', 'matchIndices'])(
  '%s at every cut, with every kind of pattern',
  (name) => {
    fc.assert(
      fc.property(texts, patterns, (text, pattern) => {
        const expected = JSON.stringify({ items: reference[name](text, pattern) });
        for (const cuts of cuttings(text.length)) {
          const found = scanAll(
            searches[name],
            searchOf(text, pattern),
            text.length,
            cuts,
            pattern,
          );
          expect(JSON.stringify(found)).toBe(expected);
        }
      }),
      { seed: 2, numRuns: 400 },
    );
  },
);

test('lines and words at every cut', () => {
  fc.assert(
    fc.property(texts, (text) => {
      for (const cuts of cuttings(text.length)) {
        const lines = scanAll(searches.lines, searchOf(text, '\n'), text.length, cuts);
        expect(lines.items).toEqual(reference.lines(text));
        const words = scanAll(searches.words, searchOf(text, ' '), text.length, cuts);
        expect(words.items).toEqual(text.split(' ').filter(Boolean));
      }
    }),
    { seed: 3 },
  );
});

test('long runs of a self-overlapping separator split as String.prototype.split does', () => {
  const run = fc.tuple(fc.constantFrom('a', 'ab', 'aab', 'c'), fc.nat(400));
  const text = fc.array(run, { maxLength: 5 }).map((runs) => runs.map(([s, n]) => s.repeat(n)));
  const separator = fc.constantFrom('aa', 'aaa', 'aba', 'ababa', 'aabaa', 'a'.repeat(150));
  fc.assert(
    fc.property(text, separator, fc.integer({ min: 1, max: 300 }), (runs, separator, width) => {
      const text = runs.join('');
      const cuts = insidePositions(text.length).filter((cut) => cut % width === 0);
      const { items } = scanAll(searches.split, searchOf(text, separator), text.length, cuts);
      expect(items).toEqual(text.split(separator));
    }),
    { seed: 4, numRuns: 300 },
  );
});

test('a predicate that throws fails after the fields before it, at every cut', () => {
  const text = 'a,b,c!d,e';
  const error = new Error('no');
  const isComma = (char) => {
    if (char === '!') throw error;
    return char === ',';
  };
  for (const cuts of cuttings(text.length)) {
    const found = scanAll(searches.split, searchOf(text, isComma), text.length, cuts, isComma);
    expect(found).toEqual({ items: ['a', 'b'], error });
  }
});

describe('the work stays linear when ranges are one position wide', () => {
  const length = 20_000;
  const text = 'a'.repeat(length);

  test('for a predicate in one huge token', () => {
    let calls = 0;
    const never = () => void calls++;
    scanAll(searches.split, searchOf(text, never), length, insidePositions(length), never);
    expect(calls).toBeLessThanOrEqual(2 * length);
  });

  test.each(['b', 'aa'])('for the separator %s', (separator) => {
    const { indexOf } = String.prototype;
    let read = 0;
    String.prototype.indexOf = function (needle, from) {
      const found = indexOf.call(this, needle, from);
      read += 1 + (found < 0 ? this.length : found) - from;
      return found;
    };
    try {
      scanAll(searches.split, searchOf(text, separator), length, insidePositions(length));
    } finally {
      String.prototype.indexOf = indexOf;
    }
    expect(read).toBeGreaterThan(length);
    expect(read).toBeLessThan(100 * length);
  });
});

test.each([[''], [['ab']], [['']], [[1]], [5], [undefined], [null], [{}]])(
  'the pattern %j is refused',
  (pattern) => {
    expect(() => describePattern('split', pattern)).toThrow(ParamsError);
  },
);

test('only a RegExp of one whole character is searched by ranges', () => {
  expect([/\s+/, /ab/, /[^a]/, /./, /^/, /\b/, /[a]|[b]/, /a/y].filter(isCharacterClass)).toEqual(
    [],
  );
  expect([/[+*]/, /[\]+]/g, /\p{L}/u, /[^a]/u, /\d/, /,/].map(isCharacterClass)).not.toContain(
    false,
  );
});
