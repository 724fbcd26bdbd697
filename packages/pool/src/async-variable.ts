import type { AsyncStorage, PoolPlatform } from './platform.js';

/**
 * A value that follows a call into what it starts: across `await` where the platform can do that,
 * and otherwise until the call returns.
 */
export class AsyncVariable<T> {
  readonly #platform: PoolPlatform;
  // Following calls slows every promise of the process, so it is done only between `retain` and `release`.
  #storage: AsyncStorage<T> | undefined;
  #users = 0;
  #current: T | undefined;

  constructor(platform: PoolPlatform) {
    this.#platform = platform;
  }

  get value(): T | undefined {
    return this.#storage ? this.#storage.getStore() : this.#current;
  }

  /** Values are followed from now until the matching `release`. */
  retain(): void {
    this.#users++;
    this.#storage ??= this.#platform.createAsyncStorage?.<T>();
  }

  release(): void {
    if (--this.#users === 0) this.#storage?.disable?.();
  }

  /** As `run`, and follows the value for as long as the call is under way. */
  follow<R>(value: T, call: () => Promise<R>): Promise<R> {
    this.retain();
    return this.run(value, async () => call()).finally(() => this.release());
  }

  run<R>(value: T, fn: () => R): R {
    if (this.#storage) return this.#storage.run(value, fn);
    const outer = this.#current;
    this.#current = value;
    try {
      return fn();
    } finally {
      this.#current = outer;
    }
  }
}
