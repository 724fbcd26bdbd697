import fc from 'fast-check';
import { parString } from 'pariter';
import { eachMode } from '../support/threads.js';

// prettier-ignore
const patterns = [
  /\r?\n/, /\s+/, /a/, /A/i, /[ab]/g, /[^a]/, /[^a]/u, /./, /./su, /\W/, /\d/y, /(?:)/, /(?:)/u, /\b/, /a*/, /a*?/,
  /(a)|(b)/, /(?<=a)b/, /(?=b)/, /^/m, /$/m, /^a/, /a|ab/, /(.)\1/, /\p{L}/u, /😀/, /\ud83d/, new RegExp(`[${'\ud83d'}a\ude00-\ude01]`), /\u{1f600}/u,
];
const texts = fc.string({ unit: fc.constantFrom(...'aabA1 \r\n😀é'), maxLength: 60 });

describe.each(eachMode)('%s', (_name, on) => {
  test.each(patterns)('%s gives what String gives', (pattern) =>
    fc.assert(
      fc.asyncProperty(texts, async (text) => {
        const parts = parString(text);
        const matches = [
          ...text.matchAll(new RegExp(pattern, `${pattern.flags.replace('g', '')}g`)),
        ];
        expect(await on(parts.split(pattern)).collect()).toEqual(text.split(pattern));
        expect(await on(parts.matches(pattern)).collect()).toEqual(matches.map(([match]) => match));
        expect(await on(parts.matchIndices(pattern)).collect()).toEqual(
          matches.map((m) => [m.index, m[0]]),
        );
        expect(await on(parts.splitInclusive(pattern)).join('')).toBe(text);
      }),
      { seed: 1, numRuns: 12, examples: [[''], ['a\r\nb\n😀ab']] },
    ),
  );
});

test('a search neither reads nor moves lastIndex, and can be run again', async () => {
  const pattern = Object.assign(/;+/g, { lastIndex: 4 });
  const fields = parString('a;;b;c;').splitTerminator(pattern);
  expect([await fields.join(), await fields.join(), pattern.lastIndex]).toEqual([
    'a,b,c',
    'a,b,c',
    4,
  ]);
});
