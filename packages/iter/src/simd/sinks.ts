// What each sink's generated loop does to its accumulator, done for a whole tile of results.
import type { LoadedProgram, NumberArray } from '@pariter/simd';
import { closeBlock, SUM_BLOCK, type BlockSum } from '../compile/block-sum.js';
import { runtime } from '../compile/runtime.js';

/** Positions `start` to `end` have been computed, and `kept` of their items count. */
export interface Tile {
  readonly program: LoadedProgram;
  /** The source's items for these positions, if it is an array. */
  readonly items: NumberArray | undefined;
  readonly start: number;
  readonly end: number;
  readonly kept: number;
}

export type TileSink = (acc: never, tile: Tile) => void;

/** Where a tile that starts here should end, so that it is whole blocks of a sum, or within one. */
export function endOfSumTile(start: number, end: number): number {
  const offset = start % SUM_BLOCK;
  if (offset > 0 || end - start < SUM_BLOCK) return Math.min(end, start - offset + SUM_BLOCK);
  return end - (end % SUM_BLOCK);
}

function sum(acc: BlockSum, { program, start, end }: Tile): void {
  const { output, totals } = program;
  if (end - start >= SUM_BLOCK) {
    program.sumBlocks();
    for (let block = 0; block < (end - start) / SUM_BLOCK; block++) {
      closeBlock(acc);
      acc.open = totals[block]!;
    }
    return;
  }
  if (start % SUM_BLOCK === 0) closeBlock(acc);
  let total = acc.open;
  for (let at = 0; at < end - start; at++) {
    if (acc.aligned) total += output[at]!;
    else acc.head.push(0 + output[at]!);
  }
  acc.open = total;
}

const extremum =
  (pick: (...numbers: number[]) => number) =>
  (
    acc: { found: boolean; item: number; key: number },
    { program, start, end, kept }: Tile,
  ): void => {
    if (kept === 0) return;
    let best = pick(...(program.totals.subarray(0, program.lanes) as Float64Array));
    // 0 and -0 tie, and of equals the first stays.
    if (best === 0)
      best = (program.output.subarray(0, end - start) as Float64Array).find((x) => x === 0)!;
    if (acc.found && (best === acc.key || pick(best, acc.key) !== best)) return;
    Object.assign(acc, { found: true, item: best, key: best });
  };

function collect(acc: { items: Uint8Array; length: number }, { program, kept }: Tile): void {
  while (acc.items.length < acc.length + kept) acc.items = runtime.grow(acc.items);
  acc.items.set(program.output.subarray(0, kept), acc.length);
  acc.length += kept;
}

/** By the first word of a sink's tag. */
export const tileSinks: Readonly<Record<string, TileSink>> = {
  sum,
  collect,
  min: extremum(Math.min),
  max: extremum(Math.max),
  count: (acc: { count: number }, { kept }) => void (acc.count += kept),
  copyBack(acc: { end: number }, { program, items, end, kept }) {
    items!.set(program.output.subarray(0, kept));
    acc.end = end;
  },
};
