import type { End, Halt, Stream } from '../flow/stream.js';
import type { ItemList } from '../sinks/collect.js';
import type { Piece } from '../thread/piece.js';
import type { Output } from './output.js';

/** Makes a stream of a phase's collected pieces. The phase keeps close to what has been read. */
export class StreamOutput implements Output, Stream {
  readonly total = undefined;
  consumed = 0;
  isAwaited = false;
  isClosed = false;

  readonly #batches: { items: unknown[]; end: number }[] = [];
  readonly #wake: () => void;
  #onClose: (() => void) | undefined;
  #accepted = 0;
  #index = 0;
  #end: End | undefined;

  constructor(wake: () => void) {
    this.#wake = wake;
  }

  onClose(listener: () => void): void {
    this.#onClose = listener;
  }

  accept(piece: Piece): void {
    const end = (this.#accepted += piece.end - piece.start);
    const items = (piece.acc as ItemList | undefined)?.items ?? [];
    const last = this.#batches.at(-1);
    this.isAwaited &&= items.length === 0;
    if (items.length > 0) this.#batches.push({ items, end });
    else if (last) last.end = end;
    else this.consumed = end;
    this.#wake();
  }

  end(failure: Halt | undefined): void {
    this.#end = { halt: failure };
    this.#wake();
  }

  read(max: number): unknown[] | End | undefined {
    if (this.#batches.length === 0) {
      if (!this.isAwaited) this.#wake();
      this.isAwaited = true;
      return this.#end;
    }
    let read: unknown[] = [];
    for (let batch; read.length < max && (batch = this.#batches[0]);) {
      const { items } = batch;
      const end = Math.min(this.#index + max - read.length, items.length);
      const part =
        this.#index === 0 && end === items.length ? items : items.slice(this.#index, end);
      read = read.length === 0 ? part : read.concat(part);
      this.#index = end % items.length;
      if (end < items.length) break;
      this.consumed = batch.end;
      this.#batches.shift();
      this.#wake();
    }
    return read;
  }

  close(): void {
    this.isClosed = true;
    this.#batches.length = 0;
    this.#onClose?.();
  }
}
