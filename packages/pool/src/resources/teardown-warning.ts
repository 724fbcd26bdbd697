import type { PoolPlatform } from '../platform.js';

/** Tells the user of a teardown's error for which no promise waits. */
export function warnOfTeardown({ closures }: PoolPlatform, error: unknown): void {
  const reason = (error as Partial<Error> | null)?.stack ?? String(error);
  closures.warn(undefined, `A teardown of perThread failed: ${reason}`);
}
