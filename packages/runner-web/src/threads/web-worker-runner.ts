import { ParamsError, type Runner, type Thread, type ThreadRequest } from '@pariter/core';
import { blobScript } from './blob-script.js';

/** The key of the last message of a worker. A browser has no event for a worker that ends by itself. */
const EXIT = 'pariter:exit';

/**
 * A classic worker, since only that kind can load a script synchronously. Like a thread in Node, it
 * ends on an error that nothing catches, and its clock starts when its owner's did.
 */
const workerScript = (program: string): string => `(main => {
  const shift = performance.timeOrigin - ${performance.timeOrigin};
  const now = performance.now.bind(performance);
  performance.now = () => now() + shift;
  Object.defineProperty(performance, 'timeOrigin', { value: ${performance.timeOrigin} });
  const close = self.close.bind(self);
  const exit = (reason) => { postMessage({ '${EXIT}': reason }); close(); };
  self.close = () => exit('The worker called close().');
  addEventListener('messageerror', () => exit('The worker could not read a message.'));
  addEventListener('error', (event) => {
    event.preventDefault();
    exit(event.error instanceof Error ? event.error : event.message);
  });
  main({
    post: (message, transfer) => postMessage(message, transfer),
    listen: (receive) => addEventListener('message', (event) => receive(event.data)),
  });
})(${program});
//# sourceURL=pariter-worker.js`;

let cached: { program: string; url: string } | undefined;

function spawn(request: ThreadRequest): Thread {
  const { program, name } = request;
  if (request.pin) {
    throw new ParamsError(
      'pinThreads needs Node on Linux: a browser cannot pin threads. Leave it out.',
    );
  }
  if (cached?.program !== program) cached = { program, url: blobScript(workerScript(program)) };
  const worker = new Worker(cached.url, { name });

  const terminate = (): void => {
    worker.onmessage = worker.onmessageerror = worker.onerror = null;
    worker.terminate();
  };
  const exit = (reason: unknown): void => {
    terminate();
    request.onExit(typeof reason === 'string' ? new Error(reason) : reason);
  };
  worker.onmessage = ({ data }) => (data?.[EXIT] ? exit(data[EXIT]) : request.onMessage(data));
  worker.onmessageerror = () => exit('A message from the worker could not be read.');
  worker.onerror = (event) => {
    event.preventDefault();
    exit(event.message || "The worker did not start. Allow it with worker-src 'self' blob:.");
  };

  return {
    post: (message, transfer) => worker.postMessage(message, transfer as ArrayBuffer[]),
    // A page lives for as long as it is open.
    keepAlive() {},
    terminate,
  };
}

/**
 * The runner that starts Web Workers, which is the default in a browser. Its threads share memory
 * if the page is cross-origin isolated.
 *
 * @example
 * const pool = createPool({ runner: webWorkerRunner, threads: 2 });
 */
export const webWorkerRunner: Runner = {
  name: 'Web Workers',
  get parallelism() {
    return globalThis.navigator?.hardwareConcurrency || 2;
  },
  get sharedMemory() {
    return globalThis.crossOriginIsolated === true;
  },
  spawn,
};
