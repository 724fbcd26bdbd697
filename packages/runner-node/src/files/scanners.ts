import type { Scanner } from '@pariter/core';
import { blockScanner } from './block-scanner.js';
import { rangeScanner } from './range-scanner.js';

/** The scanners that a worker needs for `parFile`. */
export const fileScanners: readonly Scanner[] = [rangeScanner, blockScanner];
