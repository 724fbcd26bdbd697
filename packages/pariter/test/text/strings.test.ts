import fc from 'fast-check';
import { CaptureError, err, ok, ParamsError, parString } from 'pariter';
import { patterns, reference, texts } from '../../../iter/test/support/strings.js';
import { eachMode, mixed, reported, working } from '../support/threads.js';

describe.each(eachMode)('%s', (name, mode) => {
  test.each(Object.keys(reference))('%s, with a chunk ending at every place', async (method) => {
    const property = fc.asyncProperty(texts, patterns, async (text, pattern) => {
      const takesPattern = /^(split|splitInclusive|splitTerminator|match.*)$/.test(method);
      const items = mode(parString(text)[method](takesPattern ? pattern : undefined));
      const expected = reference[method](text, pattern);
      for (let size = 0; size <= (name === 'mixed' ? 1 : text.length); size++) {
        expect(await items.chunkSize(size).collect()).toEqual(expected);
      }
    });
    await fc.assert(property, { seed: 4, numRuns: name === 'mixed' ? 4 : 12 });
  });

  test.each([
    ['split', '', ',', ['']],
    ['split', ',a,,', ',', ['', 'a', '', '']],
    ['split', 'aaaaa', 'aa', ['', '', 'a']],
    ['split', 'a😀b', '\ude00', ['a😀b']],
    ['matchIndices', '😀ababa', 'aba', [[2, 'aba']]],
    ['lines', '', undefined, []],
    ['lines', 'a\r\n\r\nb\rc\n', undefined, ['a', '', 'b\rc']],
    ['splitWhitespace', 'a\u0085b\ufeffc', undefined, ['a', 'b\ufeffc']],
    ['splitAsciiWhitespace', 'a\vb\fc', undefined, ['a\vb', 'c']],
    ['bytes', '😀\ud83d', undefined, [240, 159, 152, 128, 239, 191, 189]],
  ])('%s of %j by %j', async (method, text, pattern, expected) => {
    expect(await mode(parString(text)[method](pattern)).chunkSize(1).collect()).toEqual(expected);
  });

  test('using, failures and positions follow the fields', async () => {
    const fields = Array.from({ length: 500 }, (_, i) => (i === 300 || i === 400 ? `x${i}` : i));
    const separator = ';';
    const numbers = mode(parString(fields.join(separator)).split((char) => char === separator))
      .using(() => /^\d+$/)
      .tryMap((field, digits) => (digits.test(field) ? ok(Number(field)) : err(field)));
    expect(await numbers.sum()).toEqual(err('x300'));
    expect(await numbers.take(300).sum()).toEqual(ok((299 * 300) / 2));
    expect(await numbers.enumerate().nth(200)).toEqual(ok([200, 200]));
  });

  test('a predicate that throws fails the run after the fields before it', async () => {
    const fields = parString('a,b,c!,d').split((char) => {
      if (char === '!') throw new RangeError('no shouting');
      return char === ',';
    });
    expect(await mode(fields).chunkSize(1).take(2).collect()).toEqual(['a', 'b']);
    await expect(mode(fields).collect()).rejects.toThrow('no shouting');
  });
});

test('every code point, and every lone surrogate, is read as the platform reads it', async () => {
  const text = Array.from({ length: 0x110000 }, (_, point) => String.fromCodePoint(point)).join('');
  const bytes = await parString(text).bytes().collect(Uint8Array);
  expect(Buffer.from(text).equals(bytes)).toBe(true);
  expect(
    await parString(text)
      .chars()
      .eq([...text]),
  ).toBe(true);
});

test('characters can be read from the end, and code units by index', async () => {
  const text = parString('a😀b\ude00');
  expect(await text.chars().rev().offload().collect(String)).toBe('\ude00b😀a');
  expect(text.encodeUtf16().skip(1).len()).toBe(4);
});

test('the caller and a worker each scan a part of a long text', async () => {
  const text = 'één 😀😀 two\r\n'.repeat(20_000);
  const words = mixed(parString(text).splitWhitespace());
  const { result, report } = await reported(words, (p) => p.countBy((word) => word));
  expect([...result]).toEqual(['één', '😀😀', 'two'].map((word) => [word, 20_000]));
  expect(working(report).length).toBeGreaterThan(1);
});

test('what cannot be used is refused', async () => {
  expect(() => parString(Buffer.from('a'))).toThrow('Decode the bytes first');
  expect(() => parString(undefined)).toThrow(ParamsError);
  expect(() => parString('a').split('')).toThrow(ParamsError);
  let calls = 0;
  const counting = parString('a').split(() => calls++);
  await expect(counting.count()).rejects.toThrow(CaptureError);
  const awaiting = parString('a,b').split(async (char) => char === ',');
  await expect(awaiting.count()).rejects.toThrow('returned a promise');
});
