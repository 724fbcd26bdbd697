// Fresh memory can cost more than compiling does, so every file passes through the same buffer.

/** Room for the largest part or its code. Pages that stay untouched cost nothing. */
const USUAL_BYTES = 2 ** 19;

let scratch: Buffer | undefined;

/** `length` bytes of the buffer from `offset` on. They hold until the next use of that place. */
export function scratchAt(offset: number, length: number): Buffer {
  if (!scratch || scratch.length < offset + length)
    scratch = Buffer.allocUnsafeSlow(Math.max(offset + length, USUAL_BYTES));
  return scratch.subarray(offset, offset + length);
}

/** Reads a range of a file into the buffer at `offset`. Throws if the file ends sooner. */
export function readInto(descriptor: number, position: number, length: number, offset = 0): Buffer {
  const bytes = scratchAt(offset, length);
  const { readSync } = process.getBuiltinModule('node:fs');
  for (let filled = 0, count; filled < length; filled += count) {
    count = readSync(descriptor, bytes, filled, length - filled, position + filled);
    if (count === 0) throw new RangeError('The file is cut short.');
  }
  return bytes;
}
