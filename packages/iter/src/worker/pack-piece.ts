import type { Packet, Wire } from '@pariter/transfer';
import type { Halt } from '../flow/stream.js';
import { isError } from '../thread/is-error.js';
import type { Piece } from '../thread/piece.js';
import type { Encoded, SentPiece } from '../thread/protocol.js';

/**
 * Encodes a piece, and adds the buffers to move to `transfer`. A result that cannot cross turns
 * the piece into that failure, so that it takes its place in source order like any other.
 */
export function packPiece(
  piece: Piece,
  claim: { readonly offer: number | undefined; readonly refs: Map<object, number> | undefined },
  wire: Wire,
  transfer: ArrayBuffer[],
): SentPiece {
  const keep = (packet: Packet): Encoded => {
    for (const buffer of packet.transfer) transfer.push(buffer);
    return packet.data;
  };
  const encode = (value: unknown, place: string): Encoded =>
    value === undefined ? undefined : keep(wire.encode(value, { place, refs: claim.refs }));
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
    };
  };
  try {
    return sent(
      piece.halt,
      encode(piece.acc, 'the results'),
      encode(piece.found, 'the found items'),
    );
  } catch (value) {
    return sent({ kind: 'threw', value }, undefined, undefined);
  }
}
