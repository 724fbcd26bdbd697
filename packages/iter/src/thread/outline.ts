import { isSharedMemory, outlineOf, THREW } from '@pariter/transfer';
import type { ItemNumbers } from './item-numbers.js';
import type { Piece } from './piece.js';
import type { Encoded } from './protocol.js';

/** What came of a piece, in words that two threads can compare. `items` numbers the objects in those. */
export function outlineOfPiece({ acc, halt, found }: Piece, items: ItemNumbers): string[] {
  if (halt?.kind !== 'threw') return outlineOf([acc, halt, found], items);
  const { message } = Object(halt.value) as Partial<Error>;
  return [THREW, typeof message === 'string' ? message : outlineOf(halt.value).join()];
}

/** Whether encoded items hold memory that other threads see, so that they cannot be run twice. */
export function holdsSharedMemory(items: Encoded): boolean {
  const { binary } = Object(items) as { binary?: { buffers: readonly unknown[] } };
  return binary?.buffers.some(isSharedMemory) ?? false;
}
