import type { Gunzip } from 'node:zlib';

/** How much one step should give. Its input is sized for that from the ratio of the step before. */
const OUTPUT_BYTES = 2 ** 20;
const LEAST_INPUT_BYTES = 1024;
const MOST_INPUT_BYTES = 128 * 1024;

/**
 * Unzips adjacent gzip members, one step ahead of the reader. A piped stream would drop what it had
 * buffered when it met damage, and which lines came before the error would then depend on timing.
 */
class Members {
  readonly output: Buffer[] = [];
  readonly #stream: Gunzip;
  #bytesFed = 0;
  #failure: Error | undefined;
  #stepped = (): void => {};

  constructor() {
    this.#stream = process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: OUTPUT_BYTES });
    this.#stream.on('data', (bytes: Buffer) => this.output.push(bytes));
    this.#stream.on('error', (error) => (this.#failure = error));
    // After an error, zlib does not call a write's callback.
    this.#stream.on('close', () => this.#stepped());
  }

  /** How much of its input zlib has left unread, as it does from a zero byte after a member on. */
  get bytesLeft(): number {
    return this.#bytesFed - this.#stream.bytesWritten;
  }

  /** Feeds zlib, or ends it. Meanwhile, gives what the step before produced. */
  async *step(input?: Buffer): AsyncGenerator<Buffer> {
    const ready = this.output.splice(0);
    const done = new Promise<void>((resolve) => {
      this.#stepped = resolve;
      if (this.#stream.destroyed) resolve();
      else if (input) this.#stream.write(input, () => resolve());
      else this.#stream.end();
    });
    this.#bytesFed += input?.length ?? 0;
    yield* ready;
    await done;
    if (!this.#failure) return;
    yield* this.output.splice(0);
    throw this.#failure;
  }

  close(): void {
    this.#stream.destroy();
  }
}

/** Unzips every member in `chunks`. Zero bytes may stand between them and after them, as on a tape. */
export async function* gunzip(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let members: Members | undefined;
  let inputBytes = LEAST_INPUT_BYTES;
  try {
    for await (const chunk of chunks) {
      for (let from = 0; ;) {
        while (!members && chunk[from] === 0) from++;
        if (from >= chunk.length) break;
        const input = chunk.subarray(from, from + inputBytes);
        yield* (members ??= new Members()).step(input);
        from += input.length - members.bytesLeft;
        inputBytes = nextInputBytes(inputBytes, input, members.output);
        if (members.bytesLeft === 0) continue;
        yield* members.output.splice(0);
        members.close();
        members = undefined;
      }
      // The next chunk of a pipe may be long in coming.
      yield* members?.output.splice(0) ?? [];
    }
    if (!members) return;
    yield* members.step();
    yield* members.output.splice(0);
  } finally {
    members?.close();
  }
}

function nextInputBytes(last: number, input: Buffer, output: readonly Buffer[]): number {
  const ratio = output.reduce((sum, bytes) => sum + bytes.length, 1) / input.length;
  const most = Math.min(OUTPUT_BYTES / ratio, 2 * last, MOST_INPUT_BYTES);
  return Math.max(Math.floor(most), LEAST_INPUT_BYTES);
}
