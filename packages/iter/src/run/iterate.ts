import { Segment } from '../compile/segment.js';
import type { Recipe } from '../flow/recipe.js';
import type { End, Halt } from '../flow/stream.js';
import { withinStepLimit } from '../limits.js';
import type { Settings } from '../settings.js';
import { toArray } from '../sinks/collect.js';
import { Run, type Consumer } from './run.js';
import { StreamOutput } from './stream-output.js';

/** The most items that are handed over between two turns of the event loop. */
const BATCH = 4096;
const DONE = { done: true, value: undefined } as const;

interface Waiter<T> {
  resolve(result: IteratorResult<T>): void;
  reject(error: unknown): void;
}

/**
 * A pipeline's items for `for await`. It is not an async generator, because that could not be
 * closed while a `next()` is pending.
 */
export class PipelineIterator<T> implements AsyncIterableIterator<T>, Consumer {
  readonly output = new StreamOutput(() => this.#run?.wake());
  isServed = false;

  readonly #waiters: Waiter<T>[] = [];
  #run: Run | undefined;
  #batch: unknown[] = [];
  #index = 0;
  #end: End | undefined;

  constructor(
    private readonly recipe: Recipe,
    private readonly settings: Settings,
  ) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#index < this.#batch.length && this.#waiters.length === 0) {
      return Promise.resolve({ done: false, value: this.#batch[this.#index++] as T });
    }
    return this.#wait(() => {
      if (this.#run) return this.#run.wake();
      this.#run = new Run(
        withinStepLimit(() => new Segment(this.recipe.plan(), toArray())),
        this.settings,
        this,
      );
      this.#run.start();
    });
  }

  return(): Promise<IteratorResult<T>> {
    this.#batch = [];
    return this.#wait(() => (this.#run ? this.#run.stop() : this.settle(undefined)));
  }

  poll(): End | undefined {
    this.isServed = false;
    for (let waiter; (waiter = this.#waiters[0]); this.#waiters.shift()) {
      if (this.#index >= this.#batch.length) {
        const read = this.output.read(BATCH);
        if (!Array.isArray(read)) return read;
        [this.#batch, this.#index] = [read, 0];
      }
      waiter.resolve({ done: false, value: this.#batch[this.#index++] as T });
      this.isServed = true;
    }
    return undefined;
  }

  settle(failure: Halt | undefined): void {
    this.#batch = [];
    this.#end = { halt: failure };
    this.#tellEnd();
  }

  #wait(ask: () => void): Promise<IteratorResult<T>> {
    return new Promise((resolve, reject) => {
      this.#waiters.push({ resolve, reject });
      try {
        if (this.#end) this.#tellEnd();
        else ask();
      } catch (value) {
        this.settle({ kind: 'threw', value });
      }
    });
  }

  /** The first to ask hears of a failure; the rest find the iterator done. */
  #tellEnd(): void {
    for (const waiter of this.#waiters.splice(0)) {
      const failure = this.#end?.halt;
      this.#end = { halt: undefined };
      if (failure?.kind === 'threw') waiter.reject(failure.value);
      else if (failure?.kind === 'failed')
        waiter.reject(this.recipe.fallibility.toThrown(failure.value));
      else waiter.resolve(DONE);
    }
  }
}
