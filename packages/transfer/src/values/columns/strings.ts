import type { Strings } from '../format.js';
import { integers, nulls } from './array-templates.js';
import { packNumbers } from './numbers.js';

/**
 * A slice keeps the whole of its text alive, and one wide character widens all of it, so texts stay
 * short. It also keeps them far from the engine's limit on a string's length.
 */
const TEXT_LENGTH = 16384;
/** Strings of this length gain nothing from being joined. */
const LONG = 512;

/** Packs `values`, or gives undefined if one of them is not a string. */
export function tryPackStrings(
  values: readonly unknown[],
  transfer: ArrayBuffer[],
): Strings | undefined {
  const texts: string[] = [];
  const lengths = integers.take(values.length);
  let text = '';
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== 'string') return undefined;
    const { length } = value;
    if (text !== '' && (length >= LONG || text.length >= TEXT_LENGTH)) {
      texts.push(text);
      text = '';
    }
    if (length >= LONG) texts.push(value);
    else text += value;
    lengths[i] = length >= LONG ? -1 : length;
  }
  if (text !== '') texts.push(text);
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
