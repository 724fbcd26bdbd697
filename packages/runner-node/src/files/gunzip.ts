/** How much one step should give. Its input is sized for that from the ratio of the step before. */
const OUTPUT_BYTES = 2 ** 20;
const LEAST_INPUT_BYTES = 1024;
const MOST_INPUT_BYTES = 128 * 1024;

/**
 * Unzips `chunks`, one step ahead of the reader. A piped stream would drop what it had buffered when
 * it met damage, and which lines came before the error would then depend on timing.
 */
export async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const stream = process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: OUTPUT_BYTES });
  const output: Buffer[] = [];
  let failure: Error | undefined;
  let stepped = () => {};
  stream.on('data', (bytes: Buffer) => output.push(bytes));
  stream.on('error', (error) => (failure = error));
  // After an error, zlib does not call a write's callback.
  stream.on('close', () => stepped());

  /** Feeds zlib, or ends it. Meanwhile, gives what the step before produced. */
  async function* step(input?: Buffer): AsyncGenerator<Buffer> {
    const ready = output.splice(0);
    if (!stream.destroyed) {
      const done = new Promise<void>((resolve) => (stepped = resolve));
      if (input) stream.write(input, () => stepped());
      else stream.end();
      yield* ready;
      await done;
    } else {
      yield* ready;
    }
    if (!failure) return;
    yield* output.splice(0);
    throw failure;
  }

  try {
    let inputBytes = LEAST_INPUT_BYTES;
    for await (const chunk of chunks) {
      for (let from = 0; from < chunk.length;) {
        const input = chunk.subarray(from, (from += inputBytes));
        yield* step(input);
        const ratio = output.reduce((sum, bytes) => sum + bytes.length, 1) / input.length;
        inputBytes = Math.floor(Math.min(OUTPUT_BYTES / ratio, 2 * inputBytes, MOST_INPUT_BYTES));
        inputBytes = Math.max(inputBytes, LEAST_INPUT_BYTES);
      }
      // The next chunk of a pipe may be long in coming.
      yield* output.splice(0);
    }
    yield* step();
    yield* output.splice(0);
  } finally {
    stream.destroy();
  }
}
