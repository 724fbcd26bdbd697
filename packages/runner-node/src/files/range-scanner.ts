import type { Scanned, Scanner } from '@pariter/core';
import { splitBlock } from './block.js';
import { asInputError } from './errors.js';
import { type Format, unitBytes } from './format.js';
import { LineEnds } from './line-ends.js';
import { type OpenFile, readAt } from './read-at.js';

/** A regular file, of the size that it had when it was opened. */
export interface RangedFile extends OpenFile {
  readonly format: Format;
  readonly size: number;
}

/** How far past a range the first read goes, in the hope of holding the end of its last line. */
const OVERREAD_BYTES = 1024;
const SCRATCH_BYTES = 2 ** 20;
/** One for all scans of this thread: they are synchronous, and leave only strings behind. */
let scratch: Buffer | undefined;

/** The lines of a regular file. A position is a byte, and a line belongs to its first. */
export const rangeScanner: Scanner<RangedFile, string> = {
  name: 'file.range',
  scan(file, start, end) {
    try {
      return scanRange(file, start, end);
    } catch (error) {
      return { items: [], failure: { error: asInputError(file.format.path, error) } };
    }
  },
};

function scanRange(file: RangedFile, start: number, end: number): Scanned<string> {
  const { format, size } = file;
  const unit = unitBytes(format);
  const align = (position: number) =>
    Math.max(format.markBytes, Math.ceil(Math.min(position, size) / unit) * unit);
  const [from, to] = [align(start), align(end)];
  if (from >= to) return { items: [] };

  // The unit before the range tells whether a line starts with the range.
  const base = from === format.markBytes ? from : from - unit;
  const lastUnit = to - unit - base;
  for (let overread = OVERREAD_BYTES; ;) {
    const bytes = read(file, base, Math.min(to + overread, size));
    const ends = new LineEnds(bytes, format);
    const first = base === from ? 0 : ends.nextStart(0);
    if (first < 0 || first > lastUnit) return { items: [] };

    const last = ends.nextStart(lastUnit);
    if (last >= 0 || base + bytes.length === size || overread >= format.maxLineBytes + unit) {
      const offset = base + first;
      const lines = bytes.subarray(first, last < 0 ? bytes.length : last);
      return splitBlock({ format, bytes: lines, offset }, () => linesBefore(file, offset));
    }
    overread = Math.min(overread * 8, format.maxLineBytes + unit);
  }
}

function read(file: RangedFile, from: number, to: number): Buffer {
  const bytes =
    to - from > SCRATCH_BYTES
      ? Buffer.allocUnsafeSlow(to - from)
      : (scratch ??= Buffer.allocUnsafeSlow(SCRATCH_BYTES)).subarray(0, to - from);
  readAt(file, bytes, from);
  return bytes;
}

function linesBefore(file: RangedFile, offset: number): number {
  // Not in the scratch buffer, which still holds the bad line.
  const bytes = Buffer.allocUnsafeSlow(offset);
  readAt(file, bytes, 0);
  return new LineEnds(bytes, file.format).count();
}
