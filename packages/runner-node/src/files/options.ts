import { checker, isKeyed, isWhole, ParamsError, show } from '@pariter/core';
import { strictDecoder } from './decode.js';

/**
 * How `parFile` reads a file.
 *
 * @example
 * parFile('legacy.csv', { encoding: 'windows-1252', maxLineBytes: 4096 });
 */
export interface FileOptions {
  /**
   * A `TextDecoder` label, such as `'windows-1252'`, `'shift_jis'` or `'utf-16le'`. The default is
   * UTF-8. A byte-order mark in the file overrides it.
   */
  encoding?: string | undefined;
  /** The most bytes that a line may have, without its line end. The default is 64 MiB. */
  maxLineBytes?: number | undefined;
}

/** A file to read, with its options checked. */
export interface FileRequest {
  readonly path: string;
  /** The encoding's standard name, if the user chose one. */
  readonly encoding: string | undefined;
  readonly maxLineBytes: number;
}

const DEFAULT_LINE_BYTES = 64 * 2 ** 20;
/** A little less than the longest string that V8 can hold. */
const MOST_LINE_BYTES = 500 * 2 ** 20;

const checkObject = checker<Record<string, unknown>>(isKeyed, 'an object');
const checkLineBytes = checker<number>(
  (n) => isWhole(n, 1) && n <= MOST_LINE_BYTES,
  `a whole number from 1 to ${MOST_LINE_BYTES}`,
);

/** Checks the arguments of `parFile`, and throws a `ParamsError` for one that cannot be used. */
export function fileRequest(path: unknown, options: unknown = {}): FileRequest {
  const { encoding, maxLineBytes, ...others } = checkObject("parFile's options", options);
  const [unknownKey] = Object.keys(others);
  if (unknownKey !== undefined) {
    throw new ParamsError(
      `parFile has no option ${show(unknownKey)}. Its options are encoding and maxLineBytes.`,
    );
  }
  return {
    path: checkPath(path),
    encoding: encoding === undefined ? undefined : checkEncoding(encoding),
    maxLineBytes:
      maxLineBytes === undefined
        ? DEFAULT_LINE_BYTES
        : checkLineBytes("parFile's maxLineBytes", maxLineBytes),
  };
}

function checkPath(path: unknown): string {
  if (typeof path === 'string' && path !== '' && !path.includes('\0')) return path;
  const href = (path as { href?: unknown } | null | undefined)?.href;
  try {
    return process.getBuiltinModule('node:url').fileURLToPath(href as string);
  } catch {
    throw new ParamsError(
      `parFile(path) must be a path or a file: URL object, but got ${show(href ?? path)}.`,
    );
  }
}

function checkEncoding(label: unknown): string {
  const encoding = typeof label === 'string' ? standardName(label) : undefined;
  if (encoding === undefined) {
    throw new ParamsError(
      "parFile's encoding must be a label that TextDecoder knows, such as 'utf-8' or " +
        `'windows-1252', but got ${show(label)}.`,
    );
  }
  if (encoding === 'iso-2022-jp') {
    throw new ParamsError(
      "parFile cannot read iso-2022-jp, in which a line's meaning depends on the lines before " +
        'it. Convert the file to UTF-8.',
    );
  }
  return encoding;
}

function standardName(label: string): string | undefined {
  try {
    // Node's own functions spell UTF-16 without the hyphen.
    return strictDecoder(label.replace(/^utf16/i, 'utf-16')).encoding;
  } catch {
    return undefined;
  }
}
