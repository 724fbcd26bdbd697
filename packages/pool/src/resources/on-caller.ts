import { checkFunction } from '@pariter/core';
import { CaptureError, standIns } from '@pariter/transfer';
import { isWorker } from '../worker/is-worker.js';

/**
 * Makes an async function that callbacks and tasks may capture, and that runs `fn` on this thread.
 * From a worker, its arguments and its result are copies. `fn` itself never crosses, so it may use
 * anything: a database client, a counter, the DOM.
 *
 * @example
 * const save = onCaller((page) => db.insert(page));
 * await par(texts).map(render).forEachAsync((page) => save(page));
 */
export function onCaller<Args extends unknown[], R>(
  fn: (...args: Args) => R,
): (...args: Args) => Promise<Awaited<R>> {
  checkFunction('onCaller(fn)', fn);
  if (isWorker()) return () => Promise.reject(new CaptureError(MADE_ON_WORKER));
  const call = async (...args: Args): Promise<Awaited<R>> => await fn(...args);
  standIns.set(call, { kind: 'onCaller', functions: [] });
  return call;
}

const MADE_ON_WORKER =
  'onCaller was called on a worker, so its function would run there. Call it on the thread that ' +
  'starts the work, outside any module that workers import, and let the callback capture the result.';
