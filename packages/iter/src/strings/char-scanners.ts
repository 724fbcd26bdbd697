import type { Scanner } from '@pariter/core';
import { charBoundary } from './matcher.js';

/** A scanner in which each character belongs to the index of its first code unit. */
function charScanner<Item>(
  name: string,
  itemsOf: (part: string, offset: number) => Item[],
): Scanner<string, Item> {
  return {
    name,
    scan(text, start, end) {
      const offset = charBoundary(text, start);
      return { items: itemsOf(text.slice(offset, charBoundary(text, end)), offset) };
    },
  };
}

/** Code points, as strings. */
export const chars = charScanner('string.chars', (part) => [...part]);

/** Code points with their indices. */
export const charIndices = charScanner('string.charIndices', (part, offset) => {
  const items: [number, string][] = [];
  for (const char of part) {
    items.push([offset, char]);
    offset += char.length;
  }
  return items;
});

/** UTF-8 bytes. */
export const bytes = charScanner('string.bytes', (part) => {
  const encoded = new TextEncoder().encode(part);
  const items = new Array<number>(encoded.length);
  for (let i = 0; i < encoded.length; i++) items[i] = encoded[i]!;
  return items;
});

/** UTF-16 code units. */
export const encodeUtf16 = charScanner('string.encodeUtf16', (part) => {
  const items = new Array<number>(part.length);
  for (let i = 0; i < part.length; i++) items[i] = part.charCodeAt(i);
  return items;
});
