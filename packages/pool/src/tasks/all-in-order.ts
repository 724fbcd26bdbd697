import type { PoolPlatform } from '../platform.js';
import type { Task } from '../types.js';

/** How long the tasks before a failed one may still take. One that never ends must not hide the failure. */
const PATIENCE_MS = 5000;

/** The tasks' results, or the error of the first in the list that fails. A failure cancels the later ones. */
export async function allInOrder(
  tasks: readonly Task<unknown>[],
  after: PoolPlatform['after'],
): Promise<unknown[]> {
  let first: { at: number; error: unknown } | undefined;
  let stopWaiting: (() => void) | undefined;
  const cancelFrom = (at: number): void => {
    for (const task of tasks.slice(at)) task.cancel(first!.error);
  };
  tasks.forEach((task, at) => {
    task.catch((error: unknown) => {
      if (first && first.at < at) return;
      first = { at, error };
      cancelFrom(at + 1);
      stopWaiting ??= after(PATIENCE_MS, () => cancelFrom(0));
    });
  });
  try {
    const results = [];
    for (const task of tasks) results.push(await task);
    return results;
  } finally {
    stopWaiting?.();
  }
}
