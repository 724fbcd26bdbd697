import { checkFunction } from '@pariter/core';
import { standIns, type AnyFunction } from '@pariter/transfer';
import type { PoolPlatform } from '../platform.js';
import { isWorker } from '../worker/is-worker.js';
import { warnOfTeardown } from './teardown-warning.js';

/**
 * A value that each thread makes for itself.
 *
 * @example
 * const db = perThread(() => openDatabase(path), (db) => db.close());
 */
export interface PerThread<T> {
  /**
   * This thread's value. The first call makes it, and so does the next one if that fails.
   *
   * @example
   * await par(ids).map((id) => db.get().find(id)).collect();
   */
  get(): T;
}

/** Where one thread keeps its value. */
export interface Holder {
  made?: { readonly value: unknown } | undefined;
}

/** The teardowns that are due on one thread, oldest first. */
interface Teardowns {
  readonly due: (() => unknown)[];
  /** Called when there is one more. */
  readonly listeners: (() => void)[];
}

// On the global object, since a module that a worker imports has a second copy of pariter.
const KEY = Symbol.for('pariter.teardowns');

export const teardowns = (): Teardowns =>
  ((globalThis as { [KEY]?: Teardowns })[KEY] ??= { due: [], listeners: [] });

/** Runs this thread's teardowns, the newest first. Rejects with the first error, after all have run. */
export async function tearDownThread(): Promise<void> {
  const errors: unknown[] = [];
  for (let teardown; (teardown = teardowns().due.pop());) {
    try {
      await teardown();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** The `get` of a {@link PerThread}. `functions` are its init, and its teardown if it has one. */
export function getterOf(
  holder: Holder,
  functions: readonly AnyFunction[],
  { id, onInit }: { id?: string; onInit?: () => void } = {},
): () => unknown {
  const make = (): unknown => {
    const [init, teardown] = functions as ((value?: unknown) => unknown)[];
    onInit?.();
    const value = init!();
    const made = (holder.made = { value });
    const forget = (): void => void (holder.made === made && (holder.made = undefined));
    const settled = Promise.resolve(value);
    settled.catch(forget);
    if (teardown) {
      const close = (state: unknown): unknown => {
        // A teardown may read the value once more.
        try {
          return teardown(state);
        } finally {
          forget();
        }
      };
      teardowns().due.push(() => settled.then(close, () => {}));
      for (const listener of teardowns().listeners) listener();
    }
    return value;
  };
  const get = (): unknown => (holder.made ? holder.made.value : make());
  standIns.set(get, { kind: 'perThread', functions, ...(id !== undefined && { id }) });
  return get;
}

export function createPerThread<T>(
  init: () => T,
  teardown: ((value: Awaited<T>) => unknown) | undefined,
  platform: PoolPlatform,
): PerThread<T> {
  const functions: AnyFunction[] = [checkFunction('The init of perThread', init)];
  if (teardown !== undefined) functions.push(checkFunction('The teardown of perThread', teardown));
  const onInit = (): void => tearDownAtExit(platform);
  return { get: getterOf({}, functions, teardown && { onInit }) as () => T };
}

let isExitWatched = false;

/** A script need not shut a pool down. A worker is told by its pool instead. */
function tearDownAtExit(platform: PoolPlatform): void {
  if (isExitWatched || isWorker()) return;
  isExitWatched = true;
  platform.beforeExit?.(() => {
    isExitWatched = false;
    tearDownThread().catch((error) => warnOfTeardown(platform, error));
  });
}
