import { HANDLE_REF, type ThreadContext } from './context.js';

// Items that only pass through a worker go back as their place in the offer. The caller then has
// its own objects in the result, as a loop would, and decodes nothing.

/** Numbers the objects among an offer's items, and the thread's queue handle if it is given. */
export function numberItems(
  lists: readonly unknown[],
  handle: object | undefined,
): Map<object, number> | undefined {
  const refs = new Map<object, number>(handle ? [[handle, HANDLE_REF]] : []);
  let ref = 0;
  for (const list of lists) {
    if (!Array.isArray(list)) continue;
    for (const item of list as unknown[]) {
      if (typeof item === 'object' && item !== null) refs.set(item, ref);
      ref++;
    }
  }
  return refs.size > 0 ? refs : undefined;
}

/** The way back from {@link numberItems}, given the other side's lists. */
export function itemResolver(
  lists: readonly unknown[],
  thread: ThreadContext,
): (ref: number) => unknown {
  const arrays = lists.filter((list): list is unknown[] => Array.isArray(list));
  return (ref) => {
    if (ref === HANDLE_REF) return thread.handle;
    for (const array of arrays) {
      if (ref < array.length) return array[ref];
      ref -= array.length;
    }
    throw new RangeError('A worker referred to an item that it was not sent.');
  };
}
