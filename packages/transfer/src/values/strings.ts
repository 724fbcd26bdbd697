import type { Strings } from './format.js';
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
  const lengths: number[] = [];
  let text = '';
  for (let i = 0; i < strings.length; i++) {
    const string = strings[i]!;
    const isLong = string.length >= LONG;
    if (text !== '' && (isLong || text.length >= TEXT_LENGTH)) {
      texts.push(text);
      text = '';
    }
    if (isLong) texts.push(string);
    else text += string;
    lengths.push(isLong ? -1 : string.length);
  }
  if (text !== '') texts.push(text);
  return { texts, lengths: packNumbers(lengths, transfer) };
}

export function unpackStrings({ texts, lengths }: Strings): string[] {
  const strings: string[] = [];
  let next = 0;
  let text = '';
  let at = 0;
  for (let i = 0; i < lengths.length; i++) {
    const length = lengths[i]!;
    if (length < 0) {
      strings.push(texts[next++]!);
      continue;
    }
    if (at + length > text.length) {
      text = texts[next++]!;
      at = 0;
    }
    strings.push(text.slice(at, (at += length)));
  }
  return strings;
}
