import { isError, type Closures } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { InputChunk, Piece } from '../thread/piece.js';
import type { RunCallbacks } from './callbacks.js';
import type { Fallback } from './fallback.js';

/**
 * Checks that the first item and the first result of the caller's own share could cross threads,
 * so that a small test finds what would otherwise fail only on a large input.
 */
export class FirstValues {
  /** Undefined until there is one. */
  result: unknown;

  constructor(
    private readonly segment: Segment,
    private readonly closures: Closures,
    private readonly fallback: Pick<Fallback, 'refuse'>,
    private readonly callbacks?: Pick<RunCallbacks, 'isSimple' | 'isKnownLarge' | 'firstItems'>,
  ) {}

  /** Throws a `TransferError` if a chunk's first item could not cross. */
  checkItems(data: InputChunk['data']): void {
    this.segment.leaves.forEach(({ source }, leaf) => {
      const values = data[leaf]?.values;
      if (source?.kind === 'scan') return;
      const isRepeated = source?.kind === 'constant';
      const item = isRepeated ? values : (values as unknown[])[0];
      this.callbacks?.firstItems.push(item);
      this.#check(item, isRepeated ? 'the repeated value' : 'the first item');
    });
  }

  /** Turns the piece into a failure if its result, or its error, could not cross. */
  checkResults(piece: Piece): void {
    const { acc, halt } = piece;
    try {
      const result =
        this.result !== undefined || acc === undefined
          ? undefined
          : this.segment.sink.sample?.(acc);
      if (result !== undefined) this.result = result;
      this.#check(result, 'the first result');
      if (halt?.kind === 'failed' && !isError(halt.value)) {
        this.#check(halt.value, 'the error of a failed item');
      }
    } catch (value) {
      piece.acc = undefined;
      piece.halt = { kind: 'threw', value };
    }
  }

  #check(value: unknown, place: string): void {
    const { callbacks } = this;
    if (value === undefined || typeof value === 'number' || callbacks?.isKnownLarge) return;
    try {
      this.closures.checkValue(value, place, callbacks && (() => !callbacks.isSimple));
    } catch (error) {
      this.fallback.refuse(error);
    }
  }
}
