import { BlockCutter } from './block-cutter.js';
import type { StreamBlock } from './block-scanner.js';
import { gunzip } from './gunzip.js';
import { detectFormat, HEAD_BYTES, isGzip } from './format.js';
import { CR, LF } from './line-ends.js';
import type { FileRequest } from './options.js';

/** The blocks of whole lines in `chunks`, which are unzipped first if need be. */
export async function* streamBlocks(
  request: FileRequest,
  chunks: AsyncIterable<Buffer>,
  unzipped = false,
): AsyncGenerator<StreamBlock> {
  const iterator = chunks[Symbol.asyncIterator]();
  const rest = { [Symbol.asyncIterator]: () => iterator };
  try {
    const head = await readHead(iterator);
    if (isGzip(head) && !unzipped) {
      yield* streamBlocks(request, gunzip(prepend(head, rest)), true);
      return;
    }
    const format = detectFormat(request, head, unzipped);
    const cutter = new BlockCutter(format);
    for await (const chunk of prepend(head.subarray(format.markBytes), rest)) {
      yield* cutter.push(chunk);
      if (cutter.overflowed) break;
    }
    yield* cutter.end();
  } finally {
    await iterator.return?.();
  }
}

/** Enough bytes to tell the format, or fewer if they hold a line, which must not wait for more. */
async function readHead(chunks: AsyncIterator<Buffer>): Promise<Buffer> {
  let head = Buffer.alloc(0);
  const holdsLine = () => head[0]! < 0x80 && (head.includes(LF) || head.includes(CR));
  while (head.length < HEAD_BYTES && !holdsLine()) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  return head;
}

async function* prepend(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield head;
  yield* rest;
}
