import type { Chunk } from './cursor.js';

/**
 * Puts partial results back in source order. It holds only those that came early, so a reduction
 * needs memory for its threads and not for its input.
 *
 * @example
 * merge.add({ start: 64, end: 128, text });
 * for (let piece; (piece = merge.next()); ) result += piece.text;
 */
export class OrderedMerge<Piece extends Chunk> {
  #position = 0;
  #due: Piece | undefined;
  #early: Map<number, Piece> | undefined;

  /** Everything before this position has been given out by `next`. */
  get position(): number {
    return this.#position;
  }

  /** Takes the result for a range that is not empty and overlaps no other. */
  add(piece: Piece): void {
    if (piece.start === this.#position) this.#due = piece;
    else (this.#early ??= new Map()).set(piece.start, piece);
  }

  /** The next result in source order, if it has come. */
  next(): Piece | undefined {
    const piece = this.#due;
    if (!piece) return undefined;
    this.#position = piece.end;
    this.#due = this.#early?.get(piece.end);
    this.#early?.delete(piece.end);
    return piece;
  }
}
