import type { Scanned } from '@pariter/core';
import { decoderOf, firstInvalid } from './decode.js';
import { cannotRead } from './errors.js';
import { type Format, unitBytes } from './format.js';
import { LineEnds } from './line-ends.js';

/** Whole lines of a file, undecoded. Only a line that is too long may be cut short. */
export interface Block {
  readonly format: Format;
  readonly bytes: Uint8Array;
  /** Where `bytes` start in the file. */
  readonly offset: number;
}

/** An error beyond this offset gives no line number, since that takes a count of all before it. */
export const NUMBERED_BYTES = 16 * 2 ** 20;

/**
 * About how many bytes are decoded at once. V8 makes a line a view of the string that it was cut
 * from, so this is also how much memory a line that the user keeps can hold on to.
 */
const PIECE_BYTES = 2048;

/** The lines of a block. `linesBefore` is asked only for an error, and may not know. */
export function splitBlock(block: Block, linesBefore: () => number | undefined): Scanned<string> {
  const { format } = block;
  const bytes = Buffer.from(block.bytes.buffer, block.bytes.byteOffset, block.bytes.length);
  const decode = decoderOf(bytes, format.encoding);
  const items: string[] = [];
  let ends = new LineEnds(bytes, format);
  let pieceBytes = PIECE_BYTES;

  for (let from = 0; from < bytes.length;) {
    const next = ends.nextStart(from + pieceBytes);
    const to = next < 0 ? bytes.length : next;
    const tooLong = ends.lineEnd - from > format.maxLineBytes;
    const text = tooLong ? undefined : decode(from, to);
    if (text !== undefined) {
      pushLines(text, items);
      from = to;
    } else if (pieceBytes > 0) {
      // Go on a line at a time, to give every line before the bad one, if there is one.
      pieceBytes = 0;
      ends = new LineEnds(bytes, format);
    } else {
      const before = block.offset + from < NUMBERED_BYTES ? linesBefore() : undefined;
      const number = before === undefined ? undefined : before + items.length + 1;
      const line = { format, bytes: bytes.subarray(from, to), offset: block.offset + from };
      const reason = tooLong ? tooLongReason(line, number) : invalidReason(line, number);
      return { items, failure: { error: cannotRead(format.path, reason) } };
    }
  }
  return { items };
}

function pushLines(text: string, items: string[]): void {
  const { length } = text;
  let nextLf = -1;
  let nextCr = -1;
  for (let from = 0; from < length;) {
    if (nextLf < from && (nextLf = text.indexOf('\n', from)) < 0) nextLf = length;
    if (nextCr < from && (nextCr = text.indexOf('\r', from)) < 0) nextCr = length;
    items.push(text.slice(from, Math.min(nextLf, nextCr)));
    from = nextCr < nextLf - 1 ? nextCr + 1 : nextLf + 1;
  }
}

function tooLongReason({ format, offset }: Block, number: number | undefined): string {
  return (
    `the line at ${place(format, offset, number)} is longer than ${format.maxLineBytes} bytes. ` +
    'If the file does consist of such lines, raise the maxLineBytes option.'
  );
}

function invalidReason({ format, bytes, offset }: Block, number: number | undefined): string {
  const at = firstInvalid(bytes, format.encoding);
  const shown = Array.from(
    bytes.subarray(at, at + unitBytes(format)),
    (byte) => `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`,
  );
  const fix =
    format.markBytes > 0
      ? 'Its byte-order mark names that encoding and overrides the encoding option: repair the file.'
      : 'Set the encoding option to the one that the file was saved in, since a wrong one may give wrong text.';
  return (
    `${shown.join(' ')} at ${place(format, offset + at, number)} ` +
    `is not valid ${format.encoding}. ${fix}`
  );
}

function place(format: Format, offset: number, line: number | undefined): string {
  const byte = `byte ${offset}${format.unzipped ? ' of the unzipped text' : ''}`;
  return line === undefined ? byte : `${byte} (line ${line})`;
}
