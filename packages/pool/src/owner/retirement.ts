import { TimeoutError } from '../errors.js';
import type { PoolPlatform } from '../platform.js';
import type { SetUpFailure } from '../protocol.js';

/** A worker that has not run its teardowns by then is ended anyway. */
const PATIENCE_MS = 10_000;

/** Waits for a worker's teardowns, or for its end. Rejects with their first error. */
export async function awaitTeardowns(
  { delay, closures }: PoolPlatform,
  running: Promise<SetUpFailure | undefined>,
  ended: Promise<undefined>,
): Promise<void> {
  let cancel: (() => void) | undefined;
  const late = new Promise<never>((_resolve, reject) => {
    const message = `A worker did not finish its teardowns in ${PATIENCE_MS / 1000} s, and was ended.`;
    cancel = delay(PATIENCE_MS, () => reject(new TimeoutError(message)));
  });
  const failure = await Promise.race([running, ended, late]).finally(cancel);
  if (!failure) return;
  const { wire } = closures.capture([]);
  await wire.prepare(failure.thrown);
  throw wire.decode(failure.thrown);
}
