import { applyChange, isError, isObject, withoutObjects } from '@pariter/transfer';
import type { ChangeFinder, ObjectChange, Packet, Wire, Write } from '@pariter/transfer';
import type { LeafData } from '../compile/kernels.js';
import type { Halt } from '../flow/stream.js';
import {
  applyWrites,
  viewResolver,
  type WriteBack,
  type WrittenViews,
} from '../slices/write-back.js';
import { isTypedArray } from '../typed-arrays.js';
import { HANDLE_REF, type ThreadContext } from './context.js';
import { newPiece, type Piece } from './piece.js';
import type { Encoded, OpenPhase, SentPiece } from './protocol.js';

/** The caller's own objects that an offer's results may refer to. */
export interface Originals {
  /** The items, in a list for each leaf. */
  readonly lists: readonly unknown[];
  /** Every object in those, by its number in the packet, if the worker numbers those. */
  readonly objects?: ReadonlyMap<number, object> | undefined;
}

/** A piece from a worker, and its writes, which have not reached the originals yet. */
export interface ReceivedPiece {
  readonly piece: Piece;
  readonly changes: readonly ObjectChange[];
  /** What it did to the callbacks' state. */
  readonly state?: readonly Write[] | undefined;
  applyWrites(): void;
}

type WithWrites = [acc: unknown, changes: ObjectChange[] | undefined, state: Write[] | undefined];

/** The caller's end: it encodes the items of a phase's chunks, and decodes their pieces. */
export class ChunkCodec {
  readonly #refs: Map<object, number> | undefined;
  readonly #numbersObjects: boolean;

  constructor(
    private readonly wire: Wire,
    private readonly thread: ThreadContext,
    { hasHandles, numbersObjects }: Pick<OpenPhase, 'hasHandles' | 'numbersObjects'>,
  ) {
    this.#numbersObjects = numbersObjects;
    this.#refs = numberItems([], hasHandles ? thread.handle : undefined);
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
    const objects = isNumbered ? new Map<number, object>() : undefined;
    const packet = this.wire.encode(lists, {
      place: 'items',
      envelope: { firstIndex: bases.length === 1 ? bases[0] : undefined },
      refs: this.#refs,
      keepsCaptured: true,
      ownArrays: new Set([lists, ...lists]),
      onObject: objects && ((object, id) => objects.set(id, object)),
    });
    return { ...packet, originals: { lists, objects } };
  }

  decodePiece(sent: SentPiece, { lists, objects }: Originals, isWanted: boolean): ReceivedPiece {
    const piece = newPiece(sent.start, sent.end);
    piece.items = sent.items;
    piece.simdItems = sent.simdItems;
    piece.isSkipped = sent.isSkipped || !isWanted;
    if (piece.isSkipped) return { piece, changes: [], applyWrites() {} };
    const writes = this.decode(sent.writes) as WrittenViews | undefined;
    const resolveItem = itemResolver(lists, this.thread);
    const resolve = viewResolver(writes, lists, (ref) => objects?.get(ref) ?? resolveItem(ref));
    const acc = this.decode(sent.acc, resolve);
    const [own, changes = [], state] = sent.hasWrites ? (acc as WithWrites) : [acc];
    piece.acc = own;
    piece.found = this.decode(sent.found, resolve) as unknown[] | undefined;
    if (sent.halt) piece.halt = { kind: sent.halt, value: this.decode(sent.haltValue, resolve) };
    return {
      piece,
      changes,
      state,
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
    readonly refs: Map<object, number> | undefined;
    readonly writeBack?: WriteBack;
    readonly changes?: Pick<ChangeFinder, 'take'> | undefined;
    readonly state?: readonly Write[] | undefined;
  },
  wire: Wire,
  transfer: ArrayBuffer[],
): SentPiece {
  const buffers: ArrayBuffer[] = [];
  const keep = (packet: Packet): Encoded => {
    for (const buffer of packet.transfer) buffers.push(buffer);
    return packet.data;
  };
  const { refs, writes } = chunk.writeBack?.collect(piece, chunk.refs) ?? { refs: chunk.refs };
  const changes = chunk.changes?.take();
  const state = chunk.state?.length ? sendable(chunk.state, wire, refs) : undefined;
  const hasWrites = !!(changes ?? state);
  const options = {
    refs,
    keepsCaptured: true,
    ownArrays: new Set([...own, piece.found, ...(changes ?? [])]),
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
    hasWrites,
    acc: hasWrites
      ? encode([piece.acc, changes, state], 'a result, or what was put into an item', {})
      : encode(piece.acc, 'a result', {}),
    found: encode(piece.found, 'a found item', {}),
    writes: encode(writes, 'the written chunks'),
  };
  for (const buffer of buffers) transfer.push(buffer);
  return sent;
}

/** A memo may hold what cannot cross. The caller is then told only of its keys. */
function sendable(state: readonly Write[], wire: Wire, refs: Map<object, number> | undefined) {
  try {
    if (state.some(({ entries }) => entries.some(([, value]) => isObject(value))))
      wire.encode(state, { place: 'a memo', refs, keepsCaptured: true });
    return state;
  } catch {
    return withoutObjects(state);
  }
}

/** Each leaf's data for a chunk: the items that came with it, or else what is fixed. */
export const leafData = (
  fixed: readonly LeafData[],
  lists: readonly unknown[],
  bases: readonly number[],
): LeafData[] =>
  fixed.map((data, leaf) => (lists[leaf] ? { values: lists[leaf], base: bases[leaf] ?? 0 } : data));

// Items that only pass through a worker go back as their place in the offer. The caller then has
// its own objects in the result, as a loop would, and decodes nothing.

/** Numbers the objects among an offer's items, and the thread's queue handle if it is given. */
export function numberItems(
  lists: readonly unknown[],
  handle: object | undefined,
): Map<object, number> | undefined {
  const refs = new Map<object, number>(handle ? [[handle, HANDLE_REF]] : []);
  let ref = 0;
  for (const list of lists) {
    if (!Array.isArray(list)) continue;
    for (const item of list as unknown[]) {
      if (typeof item === 'object' && item !== null) refs.set(item, ref);
      ref++;
    }
  }
  return refs.size > 0 ? refs : undefined;
}

/** The way back from {@link numberItems}, given the other side's lists. */
export function itemResolver(
  lists: readonly unknown[],
  thread: ThreadContext,
): (ref: number) => unknown {
  const arrays = lists.filter((list): list is unknown[] => Array.isArray(list));
  return (ref) => {
    if (ref === HANDLE_REF) return thread.handle;
    for (const array of arrays) {
      if (ref < array.length) return array[ref];
      ref -= array.length;
    }
    throw new RangeError('A worker referred to an item that it was not sent.');
  };
}
