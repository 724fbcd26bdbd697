import { cannotRead } from './errors.js';
import type { FileRequest } from './options.js';

/** What any thread must know to turn a file's bytes into lines. */
export interface Format {
  readonly path: string;
  readonly encoding: string;
  /** The length of the byte-order mark, and so the offset of the first line. */
  readonly markBytes: number;
  /** Whether the bytes came out of gzip, so that offsets are not those of the file. */
  readonly unzipped: boolean;
  readonly maxLineBytes: number;
}

/** How many of a file's first bytes tell its format. */
export const HEAD_BYTES = 4;

const MARKS: readonly (readonly [encoding: string, mark: readonly number[]])[] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const startsWith = (head: Uint8Array, mark: readonly number[]) =>
  mark.every((byte, index) => head[index] === byte);

/** Whether a file that starts with `head` is compressed with gzip. */
export function isGzip(head: Uint8Array): boolean {
  return startsWith(head, [0x1f, 0x8b]);
}

/** The bytes in one code unit, which is also the length of a CR or an LF. */
export function unitBytes({ encoding }: Format): 1 | 2 {
  return encoding === 'utf-16le' || encoding === 'utf-16be' ? 2 : 1;
}

/** The format of text that starts with `head`. Throws rather than guess. */
export function detectFormat(request: FileRequest, head: Uint8Array, unzipped: boolean): Format {
  const { path, maxLineBytes } = request;
  const [encoding, mark] = MARKS.find(([, mark]) => startsWith(head, mark)) ?? [
    request.encoding ?? defaultEncoding(path, head),
    [],
  ];
  if (encoding === 'utf-32') {
    throw cannotRead(path, 'its byte-order mark is that of UTF-32. Convert it to UTF-8.');
  }
  return { path, encoding, markBytes: mark.length, unzipped, maxLineBytes };
}

/** Latin text in UTF-16 is valid UTF-8 too, with a NUL beside each letter, so nothing else would fail. */
function defaultEncoding(path: string, head: Uint8Array): string {
  const nuls = Array.from(head.subarray(0, HEAD_BYTES), (byte) => (byte === 0 ? '0' : 'x')).join(
    '',
  );
  if (nuls !== 'x0x0' && nuls !== '0x0x') return 'utf-8';
  const likely = nuls === 'x0x0' ? 'utf-16le' : 'utf-16be';
  throw cannotRead(
    path,
    'from byte 0 (line 1) it looks like UTF-16 without a byte-order mark. ' +
      `Set the encoding option: { encoding: '${likely}' }, or 'utf-8' if the NUL bytes are meant.`,
  );
}
