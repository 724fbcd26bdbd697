import type { Scanner } from '@pariter/core';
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
  lines,
  matches,
  matchIndices,
  split,
  splitInclusive,
  splitTerminator,
  words,
];
