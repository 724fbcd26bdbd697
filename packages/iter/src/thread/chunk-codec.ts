import { applyChange, isError, withoutObjects } from '@pariter/transfer';
import type {
  ChangeFinder,
  EncodeOptions,
  ObjectChange,
  Packet,
  Wire,
  Write,
} from '@pariter/transfer';
import type { LeafData } from '../compile/kernels.js';
import type { Halt } from '../flow/stream.js';
import {
  applyWrites,
  viewResolver,
  type WriteBack,
  type WrittenViews,
} from '../slices/write-back.js';
import { isTypedArray } from '../typed-arrays.js';
import { ItemNumbers } from './item-numbers.js';
import type { ThreadContext } from './context.js';
import { newPiece, type Piece } from './piece.js';
import type { Encoded, OpenPhase, SentPiece } from './protocol.js';

/** The caller's own objects that an offer's results may refer to. */
export interface Originals {
  /** The items, in a list for each leaf. */
  readonly lists: readonly unknown[];
  readonly numbers?: ItemNumbers;
}

/** A piece from a worker, and its writes, which have not reached the originals yet. */
export interface ReceivedPiece {
  readonly piece: Piece;
  readonly changes: readonly ObjectChange[];
  /** What it did to the callbacks' state. */
  readonly state?: readonly Write[] | undefined;
  applyWrites(): void;
}

type WithWrites = [acc: unknown, changes: ObjectChange[]];

/** The caller's end: it encodes the items of a phase's chunks, and decodes their pieces. */
export class ChunkCodec {
  /** The numbers of a chunk that has no object but the queue's handle. */
  readonly #bare: ItemNumbers;
  readonly #numbersObjects: boolean;

  constructor(
    private readonly wire: Wire,
    thread: ThreadContext,
    { hasHandles, numbersObjects }: Pick<OpenPhase, 'hasHandles' | 'numbersObjects'>,
  ) {
    this.#numbersObjects = numbersObjects;
    this.#bare = new ItemNumbers(hasHandles ? thread.handle : undefined);
  }

  /** Encodes what a worker gets once for the whole phase. */
  encodeFixed(fixed: unknown): Packet {
    return this.wire.encode(fixed, { place: 'the source' });
  }

  /** Throws a `TransferError` for an item that cannot cross. Both lists have an entry for each leaf. */
  encodeItems(
    lists: unknown[],
    bases: readonly number[],
    isNumbered = this.#numbersObjects,
  ): Packet & { originals: Originals } {
    const numbers = new ItemNumbers(this.#bare.handle);
    const packet = this.wire.encode(lists, {
      place: 'items',
      envelope: { firstIndex: bases.length === 1 ? bases[0] : undefined },
      refs: this.#bare.handle && this.#bare,
      keepsCaptured: true,
      keepsLocks: true,
      ownArrays: new Set([lists, ...lists]),
      onObject: isNumbered ? numbers.add : undefined,
    });
    return { ...packet, originals: { lists, numbers } };
  }

  decodePiece(sent: SentPiece, originals: Originals, isWanted: boolean): ReceivedPiece {
    const { lists, numbers = this.#bare } = originals;
    const piece = newPiece(sent.start, sent.end);
    piece.items = sent.items;
    piece.simdItems = sent.simdItems;
    piece.isSkipped = sent.isSkipped || !isWanted;
    if (piece.isSkipped) return { piece, changes: [], applyWrites() {} };
    const writes = this.decode(sent.writes) as WrittenViews | undefined;
    const resolve = viewResolver(writes, lists, (ref) => numbers.at(ref));
    const acc = this.decode(sent.acc, resolve);
    const [own, changes = []] = sent.hasWrites ? (acc as WithWrites) : [acc];
    piece.acc = own;
    piece.found = this.decode(sent.found, resolve) as unknown[] | undefined;
    if (sent.halt) piece.halt = { kind: sent.halt, value: this.decode(sent.haltValue, resolve) };
    return {
      piece,
      changes,
      state: this.decode(sent.state, resolve) as Write[] | undefined,
      applyWrites() {
        if (writes) applyWrites(writes, lists);
        changes.forEach(applyChange);
      },
    };
  }

  decode(data: Encoded, resolve?: (ref: number) => unknown): unknown {
    return data === undefined ? data : this.wire.decode(data, resolve);
  }
}

/**
 * A worker's end: it encodes a piece, and adds the buffers to move to `transfer`. It throws for a
 * result that cannot cross. `own` lists the accumulator's arrays that are the library's.
 */
export function encodePiece(
  piece: Piece,
  own: readonly unknown[],
  chunk: {
    readonly offer: number | undefined;
    readonly numbers: ItemNumbers;
    readonly writeBack?: WriteBack;
    readonly changes?: Pick<ChangeFinder, 'take'> | undefined;
    readonly state?: readonly Write[] | undefined;
    /** False if an item in the accumulator may have been changed unseen, and so must be copied. */
    readonly keepsItems?: boolean;
    /** Throws for an object that a result must not hold. */
    readonly checkPart?: ((object: object) => void) | undefined;
  },
  wire: Wire,
  transfer: ArrayBuffer[],
): SentPiece {
  const buffers: ArrayBuffer[] = [];
  const keep = (packet: Packet): Encoded => {
    for (const buffer of packet.transfer) buffers.push(buffer);
    return packet.data;
  };
  const { views, writes } = chunk.writeBack?.collect(piece) ?? {};
  const changes = chunk.changes?.take();
  const ownArrays = new Set([...own, piece.found, ...(changes ?? [])]);
  const numberOf = (object: object): number | undefined =>
    object === piece.acc || ownArrays.has(object)
      ? undefined
      : (views?.get(object) ?? chunk.numbers.get(object));
  const refOf = (object: object): number | undefined => {
    const number = numberOf(object);
    if (number === undefined) return void chunk.checkPart?.(object);
    // Views and the queue's handle have negative numbers.
    return chunk.keepsItems === false && number >= 0 ? undefined : number;
  };
  const hasRefs = !chunk.numbers.isEmpty || views || chunk.checkPart;
  const options = {
    refs: hasRefs ? refsBy(refOf) : undefined,
    keepsCaptured: true,
    keepsLocks: true,
    ownArrays,
    movable: new Set(own.filter(isTypedArray).map((array) => array.buffer)),
  };
  const encode = (value: unknown, place: string, envelope?: object): Encoded =>
    value === undefined ? undefined : keep(wire.encode(value, { ...options, place, envelope }));
  const encodeHalt = (halt: Halt | undefined): Encoded => {
    if (!halt || halt.kind === 'done') return undefined;
    if (halt.kind === 'threw' || isError(halt.value)) return keep(wire.encodeThrown(halt.value));
    return encode(halt.value, 'the error of a failed item');
  };

  const { start, end, items, simdItems, isSkipped } = piece;
  const sent: SentPiece = {
    start,
    end,
    offer: chunk.offer,
    items,
    simdItems,
    isSkipped,
    halt: piece.halt?.kind,
    haltValue: encodeHalt(piece.halt),
    hasWrites: !!changes,
    acc: changes
      ? encode([piece.acc, changes], 'a result, or what was put into an item', {})
      : encode(piece.acc, 'a result', {}),
    found: encode(piece.found, 'a found item', {}),
    writes: encode(writes, 'the written chunks'),
    state: chunk.state?.length ? keep(encodeState(chunk.state, wire, refsBy(numberOf))) : undefined,
  };
  for (const buffer of buffers) transfer.push(buffer);
  return sent;
}

/** A memo may hold what cannot cross. The caller is then told only of its keys. */
function encodeState(state: readonly Write[], wire: Wire, refs: EncodeOptions['refs']): Packet {
  const options = { place: 'a memo', refs, keepsCaptured: true, keepsLocks: true };
  try {
    return wire.encode(state, options);
  } catch {
    return wire.encode(withoutObjects(state), options);
  }
}

const refsBy = (get: (object: object) => number | undefined): EncodeOptions['refs'] => ({
  get,
  has: (object) => get(object) !== undefined,
});

/** Each leaf's data for a chunk: the items that came with it, or else what is fixed. */
export const leafData = (
  fixed: readonly LeafData[],
  lists: readonly unknown[],
  bases: readonly number[],
): LeafData[] =>
  fixed.map((data, leaf) => (lists[leaf] ? { values: lists[leaf], base: bases[leaf] ?? 0 } : data));
