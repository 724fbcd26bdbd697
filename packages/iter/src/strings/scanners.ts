import type { Scanner } from '@pariter/core';
import { bytes, charIndices, chars, encodeUtf16 } from './char-scanners.js';
import {
  lines,
  matches,
  matchIndices,
  split,
  splitInclusive,
  splitTerminator,
  words,
} from './search-scanners.js';

/** The scanners that a worker needs for `parString`. */
export const stringScanners: readonly Scanner[] = [
  bytes,
  charIndices,
  chars,
  encodeUtf16,
  lines,
  matches,
  matchIndices,
  split,
  splitInclusive,
  splitTerminator,
  words,
];
