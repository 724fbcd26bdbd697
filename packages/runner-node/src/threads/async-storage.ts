import type { AsyncStorage, AsyncSnapshot } from '@pariter/pool';

/** A value that follows a call across `await`. */
export function createAsyncStorage<T>(): AsyncStorage<T> {
  return new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<T>();
}

/** Records the values of every `AsyncLocalStorage`. The method of that name costs many times more. */
export function snapshot(): AsyncSnapshot {
  const resource = new (process.getBuiltinModule('node:async_hooks').AsyncResource)('PARITER');
  return (fn) => resource.runInAsyncScope(fn);
}
