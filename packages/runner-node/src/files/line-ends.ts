import { type Format, unitBytes } from './format.js';

/** Line feed. */
export const LF = 0x0a;
/** Carriage return. */
export const CR = 0x0d;

/**
 * Finds LF, CRLF and CR in undecoded bytes that start at a code unit. In no supported encoding is
 * either unit a part of another character. The positions asked about must not decrease.
 */
export class LineEnds {
  /** Where the line end that `nextStart` last passed begins. */
  lineEnd = 0;
  readonly #bytes: Buffer;
  readonly #unit: number;
  /** Which byte of a unit holds its low bits. */
  readonly #low: number;
  // Remembered, so that bytes without one of the two are searched for it only once.
  #nextLf = -1;
  #nextCr = -1;

  constructor(bytes: Buffer, format: Format) {
    this.#bytes = bytes;
    this.#unit = unitBytes(format);
    this.#low = format.encoding === 'utf-16be' ? 1 : 0;
  }

  /** The position after the first line end that reaches beyond `from`, or -1 if there is none. */
  nextStart(from: number): number {
    if (this.#nextLf < from) this.#nextLf = this.#find(LF, from);
    if (this.#nextCr < from) this.#nextCr = this.#find(CR, from);
    const { length } = this.#bytes;
    this.lineEnd = Math.min(this.#nextLf, this.#nextCr);
    if (this.lineEnd === length) return -1;
    const after = this.lineEnd + this.#unit;
    return after === this.#nextLf && after < length ? after + this.#unit : after;
  }

  /** Whether the unit at `position` is `code`. */
  isAt(position: number, code: number): boolean {
    const bytes = this.#bytes;
    const low = this.#low;
    return bytes[position + low] === code && (this.#unit === 1 || bytes[position + 1 - low] === 0);
  }

  /** How many line ends there are. */
  count(): number {
    let count = 0;
    for (let start = 0; (start = this.nextStart(start)) >= 0;) count++;
    return count;
  }

  #find(code: number, from: number): number {
    const bytes = this.#bytes;
    for (let found = from + this.#low; (found = bytes.indexOf(code, found)) >= 0; found++) {
      const position = found - this.#low;
      if (position % this.#unit === 0 && this.isAt(position, code)) return position;
    }
    return bytes.length;
  }
}
