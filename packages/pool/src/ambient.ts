import type { Context, PoolPlatform } from './platform.js';

/**
 * A value that follows a call into what it starts: across `await` where the platform can do that,
 * and otherwise until the call returns.
 */
export class Ambient<T> {
  readonly #platform: PoolPlatform;
  // Following calls slows every promise of the process, so it is done only while somebody needs it.
  #context: Context<T> | undefined;
  #users = 0;
  #current: T | undefined;

  constructor(platform: PoolPlatform) {
    this.#platform = platform;
  }

  get value(): T | undefined {
    return this.#context ? this.#context.getStore() : this.#current;
  }

  /** Values are followed from now until the matching `release`. */
  retain(): void {
    this.#users++;
    this.#context ??= this.#platform.context?.<T>();
  }

  release(): void {
    if (--this.#users === 0) this.#context?.disable?.();
  }

  run<R>(value: T, fn: () => R): R {
    if (this.#context) return this.#context.run(value, fn);
    const outer = this.#current;
    this.#current = value;
    try {
      return fn();
    } finally {
      this.#current = outer;
    }
  }
}
