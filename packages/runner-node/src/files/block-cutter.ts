import type { StreamBlock } from './block-scanner.js';
import { NUMBERED_BYTES } from './block.js';
import { type Format, unitBytes } from './format.js';
import { CR, LF, LineEnds } from './line-ends.js';

const BLOCK_BYTES = 128 * 1024;
/** A block is this fraction of all before it at most, so that a few costly lines are shared out too. */
const GROWTH = 1 / 16;

/** Cuts bytes that arrive in any pieces into blocks of whole lines, holding back no whole line. */
export class BlockCutter {
  readonly #format: Format;
  readonly #unit: number;
  /** The start of a line whose end has not arrived. */
  #held: Buffer[] = [];
  #heldBytes = 0;
  /** Half of a UTF-16 unit. */
  #oddByte: Buffer | undefined;
  /** Whether the last unit was a CR, so that an LF now is the rest of that line end. */
  #afterCr = false;
  #offset: number;
  #linesBefore: number | undefined = 0;

  constructor(format: Format) {
    this.#format = format;
    this.#unit = unitBytes(format);
    this.#offset = format.markBytes;
  }

  /** Whether the unfinished line is too long already. Its scan will say so. */
  get overflowed(): boolean {
    return this.#heldBytes > this.#format.maxLineBytes;
  }

  /** The blocks that `chunk` completes. */
  *push(chunk: Buffer): Generator<StreamBlock> {
    const bytes = this.#wholeUnits(chunk);
    if (bytes.length === 0) return;
    const unit = this.#unit;
    const ends = new LineEnds(bytes, this.#format);
    let from = this.#afterCr && ends.isAt(0, LF) ? unit : 0;
    this.#offset += from;
    this.#afterCr = ends.isAt(bytes.length - unit, CR);

    let whole = bytes.length;
    while (whole > from && !ends.isAt(whole - unit, LF) && !ends.isAt(whole - unit, CR)) {
      whole -= unit;
    }
    while (from < whole) {
      const wanted = Math.floor(Math.min(this.#offset * GROWTH, BLOCK_BYTES) / unit) * unit;
      const to = ends.nextStart(Math.min(from + wanted, whole - unit));
      yield this.#cut(bytes.subarray(from, to));
      from = to;
    }
    if (from === bytes.length) return;
    this.#held.push(bytes.subarray(from));
    this.#heldBytes += bytes.length - from;
  }

  /** The last line, if it has no line end. */
  *end(): Generator<StreamBlock> {
    if (this.#heldBytes > 0 || this.#oddByte) yield this.#cut(this.#oddByte ?? Buffer.alloc(0));
  }

  #wholeUnits(chunk: Buffer): Buffer {
    const bytes = this.#oddByte ? Buffer.concat([this.#oddByte, chunk]) : chunk;
    const length = bytes.length - (bytes.length % this.#unit);
    this.#oddByte = length < bytes.length ? bytes.subarray(length) : undefined;
    return bytes.subarray(0, length);
  }

  #cut(tail: Buffer): StreamBlock {
    // On memory of its own, so that no more than the block crosses to a worker.
    const bytes = new Uint8Array(this.#heldBytes + tail.length);
    let filled = 0;
    for (const part of [...this.#held, tail]) {
      bytes.set(part, filled);
      filled += part.length;
    }
    const format = this.#format;
    const block = { format, bytes, offset: this.#offset, linesBefore: this.#linesBefore };
    this.#held = [];
    this.#heldBytes = 0;
    this.#offset += bytes.length;
    this.#linesBefore =
      this.#offset < NUMBERED_BYTES
        ? this.#linesBefore! + new LineEnds(tail, format).count()
        : undefined;
    return block;
  }
}
