import { legacyDecoder } from './legacy-decoder.js';

/** The text of some whole lines of a block, or undefined if their bytes are invalid. */
export type Decode = (from: number, to: number) => string | undefined;

/** A decoder that throws on invalid bytes. It throws itself for a label that the standard lacks. */
export function strictDecoder(label: string): InstanceType<typeof TextDecoder> {
  const Decoder = /^utf-?(8|16)/i.test(label)
    ? TextDecoder
    : (legacyDecoder() as typeof TextDecoder);
  return new Decoder(label, { fatal: true, ignoreBOM: true });
}

/** Decodes parts of `bytes`, and never gives a replacement character for what is invalid. */
export function decoderOf(bytes: Buffer, encoding: string): Decode {
  if (encoding === 'utf-8') {
    const { isAscii, isUtf8 } = process.getBuiltinModule('node:buffer');
    if (isAscii(bytes)) return (from, to) => bytes.toString('latin1', from, to);
    if (isUtf8(bytes)) return (from, to) => bytes.toString('utf8', from, to);
  }
  let decoder = strictDecoder(encoding);
  return (from, to) => {
    try {
      // Unless it streams, Node 20's decoder takes windows-1252 for ISO-8859-1, and loses € and quotes.
      return decoder.decode(bytes.subarray(from, to), { stream: true }) + decoder.decode();
    } catch {
      decoder = strictDecoder(encoding);
      return undefined;
    }
  };
}

/** The most bytes that one character has in any encoding. */
const CHAR_BYTES = 4;

/** Where the first invalid sequence of `bytes` starts. */
export function firstInvalid(bytes: Uint8Array, encoding: string): number {
  // A decoder does not say where it failed: close in with long steps, then go byte by byte.
  const near = decodedUpTo(bytes, encoding, 0, 4096);
  return decodedUpTo(bytes, encoding, Math.max(0, near - 2 * CHAR_BYTES), 1);
}

/** The end of the last step from `start` on that completed a character, before any that failed. */
function decodedUpTo(bytes: Uint8Array, encoding: string, start: number, step: number): number {
  const decoder = strictDecoder(encoding);
  let decoded = start;
  try {
    decoder.decode(bytes.subarray(0, start), { stream: true });
    for (let from = start; from < bytes.length; from += step) {
      const to = Math.min(from + step, bytes.length);
      if (decoder.decode(bytes.subarray(from, to), { stream: true }) !== '') decoded = to;
    }
  } catch {
    // The failure is what was looked for.
  }
  return decoded;
}
