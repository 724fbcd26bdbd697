// Where things are in the memory that a thread's programs share.
import type { ArrayName } from './types.js';

/** A sum is rounded in blocks of this many positions. */
export const SUM_BLOCK = 1024;
/** How many items one call of a program takes at most. Their numbers stay in the processor's cache. */
export const TILE = 8 * SUM_BLOCK;
/** The last group of a tile is filled up with copies of its last item. */
export const MOST_LANES = 16;

/** Each parameter is there as a float, and 8 bytes on as a 32-bit integer. */
export const PARAMETER_BYTES = 16;
export const MOST_PARAMETERS = 1024;
/** The parameters that change from tile to tile: its first position, and its last item's offset. */
export const FIRST_POSITION = 0;
export const LAST_OFFSET = 1;

const TILE_BYTES = 8 * (TILE + MOST_LANES);
/** The sum of each block, or the extreme of each lane. */
export const TOTALS = PARAMETER_BYTES * MOST_PARAMETERS;
export const INPUT = TOTALS + 8 * MOST_LANES;
export const TABLES = INPUT + 2 * TILE_BYTES;

export const bytesOf = (array: ArrayName): number => globalThis[array].BYTES_PER_ELEMENT;

/** Results overwrite the input where they cannot overtake it, which halves what the cache must hold. */
export const outputAddress = (input: ArrayName | undefined, output: ArrayName): number =>
  !input || bytesOf(output) <= bytesOf(input) ? INPUT : INPUT + TILE_BYTES;
