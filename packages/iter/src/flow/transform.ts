import { checkLength } from '../limits.js';
import { streamed } from './build.js';
import type { Flow, StreamHost } from './flow.js';
import type { End, Stream } from './stream.js';

/** A routine that yields a batch when it has one, and undefined while it waits. */
export type Batches<Returned = End> = Generator<unknown[] | undefined, Returned, void>;

/** Reads a stream from inside a {@link Batches} routine. */
export class Reader {
  /** Set once the stream has ended and all its items are taken. */
  end: End | undefined;
  readonly #stream: Stream;
  readonly #onEnd: () => void;
  #items: unknown[] = [];
  #index = 0;

  constructor(stream: Stream, onEnd: () => void) {
    this.#stream = stream;
    this.#onEnd = onEnd;
  }

  /** How many items can be taken without waiting. */
  get available(): number {
    return this.#items.length - this.#index;
  }

  /** Waits until an item is available, reading up to `max`. Gives the end if none will be. */
  *fill(max: number): Batches<End | undefined> {
    while (this.available === 0 && !this.end) {
      const read = this.#stream.read(max);
      if (!read) yield;
      else if (Array.isArray(read)) [this.#items, this.#index] = [read, 0];
      else {
        this.end = read;
        this.#onEnd();
      }
    }
    return this.end;
  }

  /** Takes one available item. */
  next(): unknown {
    return this.#items[this.#index++];
  }

  /** Takes up to `max` available items. */
  take(max = Infinity): unknown[] {
    const start = this.#index;
    this.#index = Math.min(start + max, this.#items.length);
    return this.#items.slice(start, this.#index);
  }
}

/** What a routine has at hand. */
export interface Transform {
  readonly host: StreamHost;
  /** How many items its own reader last asked for. */
  readonly wanted: number;
  /** Reads `stream`, which is closed with the routine's own. */
  read(stream: Stream): Reader;
  /** Starts an upstream flow and reads it. */
  open(flow: Flow): Reader;
}

/** A flow whose items a routine on the calling thread arranges from those of `upstream`. */
export function transformed(
  upstream: readonly Flow[],
  count: number | undefined,
  routine: (transform: Transform) => Batches,
): Flow {
  return streamed(upstream, count, (host) => new RoutineStream(host, routine));
}

/** Passes on all the items that `reader` has left. */
export function* forward(reader: Reader, transform: Transform): Batches {
  for (;;) {
    const end = yield* reader.fill(transform.wanted);
    if (end) return end;
    yield reader.take();
  }
}

const DRAIN_BATCH = 4096;

/** Appends up to `max` items to `into`. Gives the end if it comes first. */
export function* drain(
  reader: Reader,
  host: StreamHost,
  into: unknown[],
  max = Infinity,
): Batches<End | undefined> {
  while (into.length < max) {
    const hadItems = reader.available > 0;
    const end = yield* reader.fill(Math.min(max - into.length, DRAIN_BATCH));
    if (end) return end;
    checkLength(into.length + reader.available);
    while (reader.available > 0 && into.length < max) into.push(reader.next());
    if (hadItems || into.length === max) continue;
    // A source that always has more would otherwise hold the thread for good.
    host.wake();
    yield;
  }
  return undefined;
}

class RoutineStream implements Stream {
  readonly #opened = new Set<Stream>();
  readonly #routine: Batches;
  readonly #transform: Transform & { wanted: number };
  #batch: unknown[] = [];
  #index = 0;
  #end: End | undefined;

  constructor(host: StreamHost, routine: (transform: Transform) => Batches) {
    const read = (stream: Stream): Reader => {
      this.#opened.add(stream);
      return new Reader(stream, () => this.#opened.delete(stream));
    };
    this.#transform = { host, wanted: 1, read, open: (flow) => read(host.stream(flow)) };
    this.#routine = routine(this.#transform);
  }

  read(max: number): unknown[] | End | undefined {
    while (this.#index === this.#batch.length) {
      if (this.#end) return this.#end;
      this.#transform.wanted = max;
      const step = this.#routine.next();
      if (step.done) this.#end = step.value;
      else if (step.value) [this.#batch, this.#index] = [step.value, 0];
      else return undefined;
    }
    const start = this.#index;
    this.#index = Math.min(start + max, this.#batch.length);
    return this.#batch.slice(start, this.#index);
  }

  close(): void {
    for (const stream of this.#opened) stream.close();
  }
}
