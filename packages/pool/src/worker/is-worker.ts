// On the global object, since a package that a callback uses may import a second copy of pariter.
const WORKER_FLAG = Symbol.for('pariter.worker');

export function setIsWorker(): void {
  Object.defineProperty(globalThis, WORKER_FLAG, { value: true });
}

/** Whether this thread is a pool's worker, and so must start no threads of its own. */
export const isWorker = (): boolean => WORKER_FLAG in globalThis;
