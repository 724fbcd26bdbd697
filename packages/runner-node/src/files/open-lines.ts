import type { Stats } from 'node:fs';
import type { Readable } from 'node:stream';
import type { ScanInput } from '@pariter/core';
import { blockScanner } from './block-scanner.js';
import { asInputError, isFolder } from './errors.js';
import { detectFormat, HEAD_BYTES, isGzip } from './format.js';
import type { FileRequest } from './options.js';
import { type RangedFile, rangeScanner } from './range-scanner.js';
import { identityOf } from './read-at.js';
import { streamBlocks } from './stream-blocks.js';

const STDIN_PATHS = ['/dev/stdin', '/dev/fd/0', '/proc/self/fd/0'];
const READ_BYTES = 256 * 1024;

/**
 * Opens a file for a scan of its lines: by byte range where the workers can read it, and else in order. It never
 * waits for a pipe's writer, so a run can always be stopped.
 */
export function openLines(request: FileRequest, isRemote = false): ScanInput<string> {
  const fs = process.getBuiltinModule('node:fs');
  let descriptor: number | undefined;
  try {
    if (isStreamingStdin(request.path)) return inOrder(request, process.stdin);
    descriptor = fs.openSync(request.path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const stats = fs.fstatSync(descriptor);
    if (stats.isDirectory()) throw isFolder(request.path);
    const ranged = isRemote ? undefined : byRange(request, descriptor, stats);
    return ranged ?? inOrder(request, streamOf(descriptor, stats));
  } catch (error) {
    if (descriptor !== undefined) fs.closeSync(descriptor);
    throw asInputError(request.path, error);
  }
}

/** Standard input cannot be opened again when it is a socket, as it is under a Node parent. */
function isStreamingStdin(path: string): boolean {
  if (!STDIN_PATHS.includes(path)) return false;
  if (!process.getBuiltinModule('node:worker_threads').isMainThread) return false;
  const stats = process.getBuiltinModule('node:fs').fstatSync(0);
  return !stats.isFile() && !stats.isDirectory();
}

function byRange(
  request: FileRequest,
  descriptor: number,
  stats: Stats,
): ScanInput<string> | undefined {
  const { readSync, closeSync } = process.getBuiltinModule('node:fs');
  const { size } = stats;
  const buffer = new Uint8Array(HEAD_BYTES);
  // The files of /proc and /sys report a size that they do not have.
  if (!stats.isFile() || size === 0 || readSync(descriptor, buffer, 0, 1, size - 1) === 0) return;
  const head = buffer.subarray(0, readSync(descriptor, buffer, 0, HEAD_BYTES, 0));
  if (isGzip(head)) return;
  const data: RangedFile = {
    descriptor,
    absolutePath: process.getBuiltinModule('node:path').resolve(request.path),
    identity: identityOf(descriptor),
    format: detectFormat(request, head, false),
    size,
  };
  return { scanner: rangeScanner, data, length: size, close: () => closeSync(descriptor) };
}

function streamOf(fd: number, stats: Stats): Readable {
  // These two wait in the event loop. A read of `fs` would wait where nothing can interrupt it.
  if (stats.isFIFO()) {
    const { Socket } = process.getBuiltinModule('node:net');
    return new Socket({ fd, readable: true, writable: false });
  }
  if (stats.isCharacterDevice()) {
    const { isatty, ReadStream } = process.getBuiltinModule('node:tty');
    if (isatty(fd)) return new ReadStream(fd);
  }
  const { createReadStream } = process.getBuiltinModule('node:fs');
  return createReadStream('', { fd, highWaterMark: READ_BYTES });
}

function inOrder(request: FileRequest, stream: Readable): ScanInput<string> {
  let closed = false;
  // An error that comes before the first read is kept by the stream, and thrown by that read.
  stream.on('error', () => {});
  async function* blocks() {
    try {
      yield* streamBlocks(request, stream);
    } catch (error) {
      if (!closed) throw asInputError(request.path, error);
    }
  }
  return {
    scanner: blockScanner,
    blocks: blocks(),
    close() {
      closed = true;
      if (stream.closed) return;
      return new Promise((resolve) => stream.once('close', () => resolve()).destroy());
    },
  };
}
