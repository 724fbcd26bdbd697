import { Cursor, ParamsError, type ScanInput, type Scanner } from '@pariter/core';
import { isThenable } from '@pariter/transfer';
import type { LeafData } from '../compile/kernels.js';
import type { Segment } from '../compile/segment.js';
import { has, Trait, type Flow, type QueueSource, type StreamHost } from '../flow/flow.js';
import { END, endByThrow, type End, type Stream } from '../flow/stream.js';
import { AsyncIteratorStream } from '../sources/async-iterator.js';
import type { SourceSetup } from '../thread/block-runner.js';
import type { InputChunk, Piece } from '../thread/piece.js';

/** A segment's source as the caller holds it, for one run. */
export interface Input {
  readonly cursor: Cursor;
  /** Each leaf's whole data, or undefined if it comes with each chunk. */
  readonly data: readonly LeafData[] | undefined;
  /** How many positions can be taken now. Undefined when that is not known. */
  readonly remaining: number | undefined;
  readonly scan?: { readonly scanner: Scanner; readonly isBlocks: boolean };
  /** Whether the source changes its items once it has given them. */
  readonly reusesItems?: boolean | undefined;
  /** Up to `size` positions. `isAlone` says that no other chunk is out. */
  take(size: number, isAlone: boolean): InputChunk | undefined;
  /** Hears of each piece in the order of the merge. */
  merged?(piece: Piece): void;
  /** Asked when no chunk is out: the end, if there will be no further position. */
  end(): End | undefined;
  close(): void;
}

/** Opens the segment's source. Only a scanned one can take time. */
export function openInput(segment: Segment, host: StreamHost): Input | Promise<Input> {
  const { flow, leaves } = segment;
  const source = leaves[0]?.source;
  switch (source?.kind) {
    case 'stream':
      return new StreamInput(
        source.connect(host),
        flow.positions,
        host.callerWorks && !segment.isAsync,
      );
    case 'queue':
      return new QueueInput(source, flow);
    case 'scan': {
      const opened = source.open(host.isRemote);
      return isThenable(opened)
        ? Promise.resolve(opened).then((input) => scanInput(input, host))
        : scanInput(opened, host);
    }
    default:
      return new IndexedInput(flow.positions, leaves.map(wholeData));
  }
}

/** How each thread reads the input. */
export function sourceSetup({ callbacks, leaves }: Segment, { scan }: Input): SourceSetup {
  const test = scan && leaves[0]?.callbacks[0];
  return {
    scanTest: test ? callbacks.indexOf(test) : -1,
    scansBlocks: scan?.isBlocks ?? false,
    isQueue: leaves[0]?.source?.kind === 'queue',
  };
}

/** A leaf's data, where the caller has all of it at hand. */
export function wholeData({ source }: Flow): LeafData {
  if (source?.kind === 'array') return { values: source.values, base: 0 };
  return { values: source?.kind === 'constant' ? source.value : undefined, base: 0 };
}

function scanInput(opened: ScanInput, host: StreamHost): Input {
  const input =
    'blocks' in opened
      ? new StreamInput(new AsyncIteratorStream(opened.blocks, host), Infinity)
      : new IndexedInput(opened.length, [{ values: opened.data, base: 0 }]);
  const closeInput = input.close.bind(input);
  return Object.assign(input, {
    scan: { scanner: opened.scanner, isBlocks: 'blocks' in opened },
    close(): void {
      closeInput();
      const closing = opened.close?.();
      if (closing) host.awaitClosing(closing);
    },
  });
}

class IndexedInput implements Input {
  readonly cursor: Cursor;

  constructor(
    positions: number,
    readonly data: readonly LeafData[],
  ) {
    this.cursor = new Cursor(positions);
  }

  get remaining(): number {
    return this.cursor.remaining;
  }

  take(size: number): InputChunk | undefined {
    const chunk = this.cursor.pull(size);
    return chunk && { start: chunk.start, end: chunk.end, data: this.data, mayRunOn: false };
  }

  end(): End | undefined {
    return this.cursor.remaining === 0 ? END : undefined;
  }

  close(): void {}
}

/** Gives `values` the next positions of a cursor that only the caller pulls. */
function chunkOf(cursor: Cursor, values: unknown[], mayRunOn: boolean): InputChunk | undefined {
  const chunk = cursor.pull(values.length);
  return (
    chunk && { start: chunk.start, end: chunk.end, data: [{ values, base: chunk.start }], mayRunOn }
  );
}

class StreamInput implements Input {
  readonly cursor: Cursor;
  readonly data = undefined;
  readonly remaining = undefined;
  readonly #stream: Stream;
  #end: End | undefined;

  /** `mayWait` says that an item may be kept from being read until the one before it has run. */
  constructor(
    stream: Stream,
    limit: number,
    private readonly mayWait = false,
  ) {
    this.#stream = stream;
    this.cursor = new Cursor(limit);
  }

  get reusesItems(): boolean | undefined {
    return this.#stream.reusesItems;
  }

  take(size: number, isAlone: boolean): InputChunk | undefined {
    const { cursor } = this;
    if (this.#end || cursor.remaining === 0 || cursor.position >= cursor.stop) return undefined;
    let read;
    try {
      read = this.#stream.read(
        Math.min(size, cursor.remaining),
        this.mayWait ? isAlone : undefined,
      );
    } catch (error) {
      read = endByThrow(error);
    }
    if (!Array.isArray(read)) return void (this.#end = read);
    const taken = chunkOf(cursor, read, false);
    // What feeds a `take` should stop now, not when the taken items have been run.
    if (cursor.remaining === 0) this.close();
    return taken;
  }

  end(): End | undefined {
    return this.cursor.remaining === 0 ? END : this.#end;
  }

  close(): void {
    this.#stream.close();
  }
}

class QueueInput implements Input {
  readonly cursor: Cursor;
  readonly data = undefined;
  readonly #source: QueueSource;
  /** Items that a thread runs on into get no position, so nothing may count on positions. */
  readonly #allowsRunOn: boolean;
  #queue: unknown[];
  #head = 0;
  #itemsRun = 0;

  constructor(source: QueueSource, flow: Flow) {
    this.#source = source;
    this.#queue = [...source.seeds];
    this.#allowsRunOn = flow.positions === Infinity && !has(flow, Trait.Positional | Trait.Async);
    this.cursor = new Cursor(flow.positions);
  }

  get remaining(): number {
    return Math.min(this.#queue.length - this.#head, this.cursor.remaining);
  }

  take(size: number, isAlone: boolean): InputChunk | undefined {
    const count = Math.min(size, this.remaining);
    if (count === 0) return undefined;
    const values = this.#queue.slice(this.#head, (this.#head += count));
    if (this.#head * 2 > this.#queue.length)
      [this.#queue, this.#head] = [this.#queue.slice(this.#head), 0];
    // Breadth first, a node's children come next only if nothing else is waiting or running.
    const keepsOrder = !this.#source.ordered || (isAlone && this.remaining === 0);
    return chunkOf(this.cursor, values, this.#allowsRunOn && keepsOrder);
  }

  merged({ items, found = [] }: Piece): void {
    this.#itemsRun += items;
    for (const item of found) this.#queue.push(item);
  }

  end(): End | undefined {
    if (this.cursor.remaining === 0) return END;
    if (this.remaining > 0) return undefined;
    const { exactLength = this.#itemsRun } = this.#source;
    if (exactLength === this.#itemsRun) return END;
    return endByThrow(
      new ParamsError(`exactLength is ${exactLength}, but the tree has ${this.#itemsRun} nodes.`),
    );
  }

  close(): void {}
}
