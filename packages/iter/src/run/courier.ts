import type { Packet, Wire } from '@pariter/transfer';
import { takeBack, type Repayment } from '../slices/loans.js';
import type { ThreadContext } from '../thread/context.js';
import { newPiece, type Piece } from '../thread/piece.js';
import type { Encoded, SentPiece } from '../thread/protocol.js';
import { itemResolver, numberItems } from '../thread/refs.js';
import type { Cast } from './cast.js';
import type { Excerpt } from './excerpt.js';

/** Encodes what the caller sends to a phase's workers, and decodes what they send back. */
export class Courier {
  readonly #wire: Wire;
  readonly #thread: ThreadContext;
  readonly #refs: Map<object, number> | undefined;

  /** @param hasHandles - Whether items may hold the handle of a `dynQueue`. */
  constructor(cast: Cast, hasHandles: boolean) {
    this.#wire = cast.capture().wire;
    this.#thread = cast.thread;
    this.#refs = numberItems([], hasHandles ? cast.thread.handle : undefined);
  }

  packFixed(fixed: unknown[]): Packet {
    return this.#wire.encode(fixed, { place: 'the source' });
  }

  /** Throws a `TransferError` for an item that cannot cross. */
  packItems({ items, bases }: Excerpt): Packet {
    return this.#wire.encode(items, {
      place: 'items',
      envelope: { firstIndex: bases.length === 1 ? bases[0] : undefined },
      refs: this.#refs,
      ownArrays: new Set([items, ...items]),
    });
  }

  /** `lists` are the items as they were offered, which the results may refer to. */
  unpack(sent: SentPiece, lists: readonly unknown[], isWanted: boolean): Piece {
    const piece = newPiece(sent.start, sent.end);
    piece.items = sent.items;
    piece.isSkipped = sent.isSkipped || !isWanted;
    if (piece.isSkipped) return piece;
    const repayment = this.#decode(sent.repayment) as Repayment | undefined;
    const resolve = takeBack(repayment, lists, itemResolver(lists, this.#thread));
    piece.acc = this.#decode(sent.acc, resolve);
    piece.found = this.#decode(sent.found, resolve) as unknown[] | undefined;
    if (sent.halt) piece.halt = { kind: sent.halt, value: this.#decode(sent.haltValue, resolve) };
    return piece;
  }

  #decode(data: Encoded, resolve?: (ref: number) => unknown): unknown {
    return data === undefined ? data : this.#wire.decode(data, resolve);
  }
}
