import type { Chunk } from '@pariter/core';
import type { KernelOutput, LeafData } from '../compile/kernels.js';

/** A chunk, with the data of each leaf for it. */
export interface InputChunk extends Chunk {
  readonly data: readonly LeafData[];
  /** Whether its thread may go on into the items that it finds, without changing their order. */
  readonly mayRunOn?: boolean | undefined;
}

/** What came of some adjacent positions of one chunk. */
export interface Piece extends Chunk, KernelOutput {
  end: number;
  /** How many of the source's items were run. */
  items: number;
  /** Items for the queue that is the source. */
  found: unknown[] | undefined;
  /** True if the positions were dropped because the run had stopped before them. */
  isSkipped: boolean;
}

/** A piece that has run no item. With `acc`, it will add to that accumulator. */
export function newPiece(start: number, end: number, acc?: unknown): Piece {
  return {
    start,
    end,
    acc,
    isTotal: acc !== undefined,
    halt: undefined,
    unread: 0,
    room: end - start,
    items: 0,
    simdItems: 0,
    found: undefined,
    isSkipped: false,
  };
}

/** A piece that accounts for positions that nobody will run. */
export function skippedPiece(start: number, end: number): Piece {
  const piece = newPiece(start, end);
  piece.isSkipped = true;
  return piece;
}
