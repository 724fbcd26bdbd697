import type { Strings } from '../format.js';
import { integers, nulls } from './blanks.js';
import { packNumbers } from './numbers.js';

/**
 * A slice keeps the whole of its text alive, and one wide character widens all of it, so texts stay
 * short. It also keeps them far from the engine's limit on a string's length.
 */
const TEXT_LENGTH = 16384;
/** Strings of this length gain nothing from being joined. */
const LONG = 512;

export function packStrings(strings: readonly string[], transfer: ArrayBuffer[]): Strings {
  const texts: string[] = [];
  const lengths = integers.take(strings.length);
  let start = 0;
  let size = 0;
  const join = (end: number): void => {
    if (size > 0) texts.push(strings.slice(start, end).join(''));
    start = end;
    size = 0;
  };
  for (let i = 0; i < strings.length; i++) {
    const { length } = strings[i]!;
    if (length >= LONG || size >= TEXT_LENGTH) join(i);
    if (length >= LONG) texts.push(strings[start++]!);
    else size += length;
    lengths[i] = length >= LONG ? -1 : length;
  }
  join(strings.length);
  return { texts, lengths: packNumbers(lengths, transfer) };
}

export function unpackStrings({ texts, lengths }: Strings): string[] {
  const strings = nulls.take(lengths.length) as string[];
  let next = 0;
  let text = '';
  let at = 0;
  for (let i = 0; i < lengths.length; i++) {
    const length = lengths[i]!;
    if (length < 0) {
      strings[i] = texts[next++]!;
      continue;
    }
    if (at + length > text.length) {
      text = texts[next++]!;
      at = 0;
    }
    strings[i] = text.slice(at, (at += length));
  }
  return strings;
}
