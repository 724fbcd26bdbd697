import type { StreamHost, StreamSource } from '../flow/flow.js';
import { END, endByThrow, type End, type Stream } from '../flow/stream.js';
import { reuseError, ReuseWatch } from './reuse.js';

/** How far to read ahead: at least enough to feed some threads, and at most a bounded amount. */
const MIN_AHEAD = 16;
const MAX_AHEAD = 4096;
/** A source that never waits would starve the event loop, so reading pauses after this long. */
const READ_MS = 1;
/** How long to wait for a source that is closed while it is still waiting for its next item. */
const BUSY_CLOSE_MS = 100;

/** An async iterable, or a web stream in a browser that cannot iterate them. */
export type AsyncSource = AsyncIterable<unknown> | Pick<ReadableStream<unknown>, 'getReader'>;

/**
 * How one run reads an async source. Some, such as readline's, drop their items until they have an
 * iterator, so that is taken at once, though the run may come to the source much later, or never.
 */
export function asyncReading(source: AsyncSource): Pick<StreamSource, 'connect' | 'reserve'> {
  let reserved: AsyncIterator<unknown> | undefined;
  return {
    reserve() {
      if ('getReader' in source || 'next' in source) return undefined;
      // A Node stream keeps an early error for its reader, but ends the process unless one listens.
      if ('pipe' in source)
        (source as { on?(name: string, listener: unknown): void }).on?.('error', ignore);
      reserved ??= source[Symbol.asyncIterator]();
      return () =>
        void Promise.resolve()
          .then(() => reserved?.return?.())
          .catch(ignore);
    },
    connect(host) {
      const stream = new AsyncIteratorStream(source, host, reserved, true);
      reserved = undefined;
      return stream;
    },
  };
}

const ignore = (): void => {};

/** The items of an async source, read a little ahead of demand and passed on as they come. */
export class AsyncIteratorStream implements Stream {
  readonly #source: AsyncSource;
  readonly #host: StreamHost;
  readonly #reuse: ReuseWatch;
  #iterator: AsyncIterator<unknown> | undefined;
  #items: unknown[] = [];
  #ahead = MIN_AHEAD;
  #isReading = false;
  #end: End | undefined;

  constructor(
    source: AsyncSource,
    host: StreamHost,
    iterator?: AsyncIterator<unknown>,
    mayReuse = false,
  ) {
    this.#reuse = new ReuseWatch(mayReuse);
    this.#iterator = iterator;
    this.#source = source;
    this.#host = host;
  }

  get reusesItems(): boolean {
    return this.#reuse.isReusing;
  }

  read(max: number, haveRun?: boolean): unknown[] | End | undefined {
    const items = this.#items.splice(0, max);
    this.#ahead = Math.min(Math.max(max, MIN_AHEAD), MAX_AHEAD);
    const mayRead = (): boolean =>
      !this.#reuse.isStepwise || (items.length === 0 && this.#reuse.allows(haveRun));
    if (!this.#isReading && !this.#end && mayRead()) void this.#readAhead();
    return items.length > 0 ? items : this.#end;
  }

  close(): void {
    if (this.#end) return;
    this.#end = END;
    this.#items = [];
    // A Node stream's iterator would not close before its pending read ends, which may be never.
    const { destroy } = this.#source as { destroy?: unknown };
    if (typeof destroy === 'function' && 'pipe' in this.#source) destroy.call(this.#source);
    const closing = Promise.resolve(this.#iterator?.return?.());
    this.#host.awaitClosing(closing, this.#isReading ? BUSY_CLOSE_MS : undefined);
  }

  async #readAhead(): Promise<void> {
    this.#isReading = true;
    const deadline = performance.now() + READ_MS;
    try {
      const iterator = (this.#iterator ??= iteratorOf(this.#source));
      while (this.#items.length < this.#ahead) {
        const step = await iterator.next();
        if (this.#end) return;
        if (step.done) {
          this.#end = END;
          return;
        }
        if (!this.#reuse.accepts(step.value)) {
          this.close();
          return void (this.#end = endByThrow(reuseError()));
        }
        const count = this.#items.push(step.value);
        if (count === 1) this.#host.wake();
        if (this.#reuse.isStepwise) return;
        if (count % MIN_AHEAD === 0 && performance.now() > deadline) return;
      }
    } catch (error) {
      this.#end ??= endByThrow(error);
    } finally {
      this.#isReading = false;
      if (this.#end) this.#host.wake();
    }
  }
}

function iteratorOf(source: AsyncSource): AsyncIterator<unknown> {
  if (!('getReader' in source)) return source[Symbol.asyncIterator]();
  // Unlike a web stream's iterator, its reader can cancel while a read is pending.
  const reader = source.getReader();
  return {
    async next() {
      const step = await reader.read();
      if (step.done) reader.releaseLock();
      return step as IteratorResult<unknown>;
    },
    async return() {
      await reader.cancel();
      reader.releaseLock();
      return { done: true, value: undefined };
    },
  };
}
