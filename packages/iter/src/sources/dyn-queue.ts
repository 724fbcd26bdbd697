import { ParIter } from '../api/par-iter.js';
import { readItem } from '../flow/build.js';
import { Trait, type Op } from '../flow/flow.js';
import { queueFlow, seedsOf } from './queue.js';

/** Adds to a running {@link dynQueue}. */
export interface QueueHandle<T> {
  /**
   * Adds an item to the running iteration. Throws once that is over.
   *
   * @example
   * dynQueue([3]).inspect(([queue, n]) => { if (n > 0) queue.enqueue(n - 1); });
   */
  enqueue(value: T): void;
}

const withHandle: Op = {
  tag: 'withHandle',
  emit: (code, position, next) =>
    readItem(code, position, (value) => code.bind('entry', `[env.thread.handle, ${value}]`, next)),
};

/**
 * A work queue that callbacks add to while it runs. It ends when the queue is empty and no callback
 * is running. Items come in no order.
 *
 * @example
 * await dynQueue([3])
 *   .map(([queue, n]) => (n > 0 && queue.enqueue(n - 1), n))
 *   .sum(); // 6
 */
export function dynQueue<T>(seeds: Iterable<T>): ParIter<[handle: QueueHandle<T>, value: T]> {
  const read = seedsOf('The seeds of dynQueue', seeds);
  return new ParIter(() =>
    queueFlow(withHandle, { seeds: read(), ordered: false }, { traits: Trait.Handles }),
  );
}
