import { END, endByThrow, type End, type Stream } from '../flow/stream.js';
import { reuseError, ReuseWatch } from './reuse.js';

/** A slow iterator hands over what it has after this long, rather than fill the batch. */
const READ_MS = 0.25;
const MAX_UNTIMED = 256;

/** The items of a synchronous iterable. It is not asked for one before that one is wanted. */
export class IteratorStream implements Stream {
  readonly #iterable: Iterable<unknown>;
  readonly #reuse: ReuseWatch;
  #iterator: Iterator<unknown> | undefined;
  #end: End | undefined;

  constructor(iterable: Iterable<unknown>, mayReuse = false) {
    this.#iterable = iterable;
    this.#reuse = new ReuseWatch(mayReuse);
  }

  get reusesItems(): boolean {
    return this.#reuse.isReusing;
  }

  read(max: number, haveRun?: boolean): unknown[] | End | undefined {
    if (this.#end) return this.#end;
    if (!this.#reuse.isStepwise) return this.#readBatch(max);
    if (!this.#reuse.allows(haveRun)) return undefined;
    const read = this.#readBatch(1);
    if (!Array.isArray(read) || this.#reuse.accepts(read[0])) return read;
    this.close();
    return (this.#end = endByThrow(reuseError()));
  }

  close(): void {
    if (this.#end) return;
    this.#end = END;
    this.#iterator?.return?.();
  }

  #readBatch(max: number): unknown[] | End {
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
}
