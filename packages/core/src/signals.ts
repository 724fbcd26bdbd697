const listeners = new WeakMap<AbortSignal, { actions: Set<() => void>; fire(): void }>();

/**
 * Calls `action` when `signal` fires, and gives a way to cancel that. All work on one signal shares
 * one listener, since Node warns of a leak at the eleventh.
 *
 * @example
 * const unlisten = onAbort(signal, () => reject(signal.reason));
 */
export function onAbort(signal: AbortSignal, action: () => void): () => void {
  let shared = listeners.get(signal);
  if (shared === undefined) {
    const actions = new Set<() => void>();
    // Latest first: cancelling a running task would otherwise start the next one.
    shared = { actions, fire: () => [...actions].reverse().forEach((act) => act()) };
    listeners.set(signal, shared);
    signal.addEventListener('abort', shared.fire);
  }
  const { actions, fire } = shared;
  actions.add(action);
  return () => {
    if (!actions.delete(action) || actions.size > 0) return;
    listeners.delete(signal);
    signal.removeEventListener('abort', fire);
  };
}
