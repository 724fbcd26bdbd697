import type { Packet, Wire } from '@pariter/transfer';
import type { Halt } from '../flow/stream.js';
import type { Loans } from '../slices/loans.js';
import { isError } from '../thread/is-error.js';
import type { Piece } from '../thread/piece.js';
import type { Encoded, SentPiece } from '../thread/protocol.js';
import { isTypedArray } from '../typed-arrays.js';

/**
 * Encodes a piece, and adds the buffers to move to `transfer`. A result that cannot cross turns
 * the piece into that failure, so that it takes its place in source order like any other.
 * `own` lists the accumulator's arrays that are the library's.
 */
export function packPiece(
  piece: Piece,
  own: readonly unknown[],
  claim: {
    readonly offer: number | undefined;
    readonly refs: Map<object, number> | undefined;
    readonly loans?: Loans;
  },
  wire: Wire,
  transfer: ArrayBuffer[],
): SentPiece {
  const keep = (packet: Packet): Encoded => {
    for (const buffer of packet.transfer) transfer.push(buffer);
    return packet.data;
  };
  const { refs, repayment } = claim.loans?.repay(piece, claim.refs) ?? { refs: claim.refs };
  const options = {
    refs,
    ownArrays: new Set([...own, piece.found]),
    movable: new Set(own.filter(isTypedArray).map((array) => array.buffer)),
  };
  const encode = (value: unknown, place: string, envelope?: object): Encoded =>
    value === undefined ? undefined : keep(wire.encode(value, { ...options, place, envelope }));
  const encodeHalt = (halt: Halt | undefined): Encoded => {
    if (!halt || halt.kind === 'done') return undefined;
    if (halt.kind === 'threw' || isError(halt.value)) return keep(wire.encodeThrown(halt.value));
    return encode(halt.value, 'the error of a failed item');
  };

  const { start, end, items, isSkipped } = piece;
  const sent = (halt: Halt | undefined, acc: Encoded, found: Encoded): SentPiece => {
    const haltValue = encodeHalt(halt);
    return {
      start,
      end,
      offer: claim.offer,
      items,
      isSkipped,
      halt: halt?.kind,
      haltValue,
      acc,
      found,
      repayment: encode(repayment, 'the written chunks'),
    };
  };
  try {
    return sent(
      piece.halt,
      encode(piece.acc, 'a result', {}),
      encode(piece.found, 'a found item', {}),
    );
  } catch (value) {
    return sent({ kind: 'threw', value }, undefined, undefined);
  }
}
