import type { BoundCallback } from '../flow/callback.js';
import type { InOrderStep, Sink } from '../flow/sink.js';
import { append, pushing } from './split.js';

/**
 * Threads only list the items, and the calling thread takes a step for each. The total is the result
 * so far, and then the items that wait for their step.
 */
export function inOrder(initial: unknown, step: Omit<InOrderStep, 'isAlways'>): Sink<unknown[]> {
  return {
    tag: 'list',
    empty: '[]',
    emit: (_code, loop) => loop((item) => pushing('acc', item)),
    sealed: '[acc]',
    seed: () => [initial],
    merge: append,
    finish: (total) => total[0],
    inOrder: { ...step, isAlways: true },
    order: 'ordered',
    holdsItems: true,
    isList: true,
  };
}

/** Array's `reduce`. The step never leaves the calling thread, so it is not one of the run's callbacks. */
export function reduceInOrder({ fn, state }: BoundCallback, initial: unknown): Sink<unknown[]> {
  const step = fn as (...args: unknown[]) => unknown;
  return inOrder(initial, {
    state: step.length > 2 ? state : undefined,
    open(host) {
      const own = host.stateOf({ state });
      let index = 0;
      return (result, item) =>
        state ? step(result, item, own, index++) : step(result, item, index++);
    },
  });
}
