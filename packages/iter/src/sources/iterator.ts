import { END, endByThrow, type End, type Stream } from '../flow/stream.js';

/** A slow iterator hands over what it has after this long, rather than fill the batch. */
const READ_MS = 0.25;
const MAX_UNTIMED = 256;

/** The items of a synchronous iterable. It is not asked for one before that one is wanted. */
export class IteratorStream implements Stream {
  readonly #iterable: Iterable<unknown>;
  #iterator: Iterator<unknown> | undefined;
  #end: End | undefined;

  constructor(iterable: Iterable<unknown>) {
    this.#iterable = iterable;
  }

  read(max: number): unknown[] | End {
    if (this.#end) return this.#end;
    const items: unknown[] = [];
    const deadline = performance.now() + READ_MS;
    try {
      const iterator = (this.#iterator ??= this.#iterable[Symbol.iterator]());
      for (let timedAt = 1; items.length < max;) {
        const step = iterator.next();
        if (step.done) {
          this.#end = END;
          break;
        }
        if (items.push(step.value) < timedAt) continue;
        if (performance.now() > deadline) break;
        timedAt += Math.min(timedAt, MAX_UNTIMED);
      }
    } catch (error) {
      this.#end = endByThrow(error);
    }
    return items.length > 0 ? items : (this.#end ?? END);
  }

  close(): void {
    if (this.#end) return;
    this.#end = END;
    this.#iterator?.return?.();
  }
}
