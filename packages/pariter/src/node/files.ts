import { refuseSurplus, scanned, type ParIter } from '@pariter/iter';
import { fileRequest, openLines, type FileOptions } from '@pariter/runner-node';

/**
 * Pipelines over a text file.
 *
 * @example
 * await parFile('access.log.gz').lines().count();
 */
export interface ParFile {
  /**
   * The lines, without their LF, CRLF or CR. A file that cannot be read, or holds bytes that are
   * invalid in its encoding, rejects the run with an `InputError`.
   *
   * @example
   * await parFile('events.ndjson').lines().map((line) => JSON.parse(line).ms).sum();
   */
  lines(): ParIter<string>;
}

/**
 * Starts pipelines over a text file of any size, which may be gzipped or a pipe. Each thread reads
 * its own part of a regular file. `path` is a string or a `file:` URL object.
 *
 * @example
 * await parFile('names.txt', { encoding: 'windows-1252' }).lines().collect();
 */
export function parFile(path: string | { readonly href: string }, options?: FileOptions): ParFile {
  const request = fileRequest(path, options);
  return {
    lines(...args: unknown[]) {
      refuseSurplus('lines', args, 0);
      return scanned((isRemote) => openLines(request, isRemote));
    },
  };
}
