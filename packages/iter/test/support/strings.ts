import fc from 'fast-check';

const pieces = fc.constantFrom(
  ...['a', 'a', 'aa', 'b', 'é', '語', '😀', '\ud83d', '\ude00'],
  ...[' ', '\t', '\n', '\r', '\r\n', '\v', '\f', '\u0085', '\u3000', '\ufeff'],
);

/** Short texts that are dense in what a boundary can cut. */
export const texts = fc.array(pieces, { maxLength: 14 }).map((parts) => parts.join(''));

export const patterns = fc.oneof(
  fc.array(pieces, { minLength: 1, maxLength: 2 }).map((parts) => parts.join('')),
  fc.subarray(['a', ' ', '😀', '\ude00', '\n']),
  fc.constantFrom(/a/g, /\s/y, /[A-B]/i, /\p{Emoji_Presentation}/u, /[^a]/),
  fc.constantFrom(
    (char) => char === 'a',
    (char) => char.length - 1,
    () => true,
  ),
);

/** The matches of `pattern`, found one code point at a time from the left. */
function matchIndices(text, pattern) {
  const chars = [...text];
  const matchAt = (i) => {
    if (typeof pattern === 'string') {
      const candidate = chars.slice(i, i + [...pattern].length).join('');
      return candidate === pattern ? pattern : undefined;
    }
    if (Array.isArray(pattern)) return pattern.includes(chars[i]) ? chars[i] : undefined;
    const accepted =
      typeof pattern === 'function' ? pattern(chars[i]) : chars[i].search(pattern) + 1;
    return accepted ? chars[i] : undefined;
  };
  const found = [];
  for (let i = 0, index = 0; i < chars.length;) {
    const match = matchAt(i);
    if (match) found.push([index, match]);
    index += (match ?? chars[i]).length;
    i += match ? [...match].length : 1;
  }
  return found;
}

function fields(text, pattern, inclusive) {
  let from = 0;
  const closed = matchIndices(text, pattern).map(([index, match]) => {
    const field = text.slice(from, index) + (inclusive ? match : '');
    from = index + match.length;
    return field;
  });
  return [...closed, text.slice(from)];
}

const withoutEmptyLast = (parts) => (parts.at(-1) === '' ? parts.slice(0, -1) : parts);

/** Each method of `parString`, sequentially. */
export const reference = {
  chars: (text) => [...text],
  charIndices: (text) => matchIndices(text, () => true),
  bytes: (text) => [...Buffer.from(text)],
  encodeUtf16: (text) => text.split('').map((unit) => unit.charCodeAt(0)),
  split: (text, pattern) => fields(text, pattern, false),
  splitInclusive: (text, pattern) => withoutEmptyLast(fields(text, pattern, true)),
  splitTerminator: (text, pattern) => withoutEmptyLast(fields(text, pattern, false)),
  lines: (text) => withoutEmptyLast(text.split('\n')).map((line) => line.replace(/\r$/, '')),
  splitWhitespace: (text) => text.split(/\p{White_Space}/u).filter(Boolean),
  splitAsciiWhitespace: (text) => text.split(/[ \t\n\f\r]/).filter(Boolean),
  matches: (text, pattern) => matchIndices(text, pattern).map(([, match]) => match),
  matchIndices,
};
