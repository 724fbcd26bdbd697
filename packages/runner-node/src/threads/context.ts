import type { Context } from '@pariter/pool';

/** A value that follows a call across `await`. */
export function asyncContext<T>(): Context<T> {
  return new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<T>();
}
