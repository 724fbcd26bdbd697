// On the global object, since a package that a callback uses may import a second copy of pariter.
const MARK = Symbol.for('pariter.worker');

export function markAsWorker(): void {
  Object.defineProperty(globalThis, MARK, { value: true });
}

/** Whether this thread is a pool's worker, and so must start no threads of its own. */
export const isWorker = (): boolean => MARK in globalThis;
