import type { Reference } from '../platform.js';
import { isObject } from '../reflect.js';

const loaded: Record<string, unknown> = {};
let load: (() => void) | undefined;
let paths: Map<object, string[]> | undefined;
let threadLocal: { type: abstract new (...args: never) => object; get(): object } | undefined;

/** The path of the thread-local instance, which is not an export. */
const THREAD_LOCAL = 'this thread';

/**
 * Names this thread's own copy of the library's exports. Callbacks that capture one then get the
 * other thread's, even if a bundler has merged the library into the application.
 *
 * @example
 * registerLibrary({ par, range });
 */
export function registerLibrary(exports: object): void {
  Object.assign(loaded, exports);
  paths = undefined;
}

/** As {@link registerLibrary}, for one export. A bundler can drop the call if the result is unused. */
export function registerExport<T>(name: string, value: T): T {
  registerLibrary({ [name]: value });
  return value;
}

/** Has a worker load and register the library only once a callback turns out to use it. */
export function registerLibraryLoader(loader: () => void): void {
  load = loader;
}

/**
 * Has each instance of `type`, which is tied to its thread, arrive as what `get` gives on the other.
 *
 * @example
 * registerThreadLocal(ThreadPool, () => poolOfThisWorker);
 */
export function registerThreadLocal(
  type: abstract new (...args: never) => object,
  get: () => object,
): void {
  threadLocal = { type, get };
}

export function findInLibrary(value: object): Reference | undefined {
  if (threadLocal && value instanceof threadLocal.type)
    return { from: 'library', path: [THREAD_LOCAL] };
  const path = (paths ??= index(loaded)).get(value);
  return path && { from: 'library', path };
}

export function loadLibrary({ path }: Reference): object {
  load?.();
  return path[0] === THREAD_LOCAL ? { [THREAD_LOCAL]: threadLocal?.get() } : loaded;
}

function index(exports: object): Map<object, string[]> {
  const found = new Map<object, string[]>();
  for (const [name, value] of Object.entries(exports)) {
    if (!isObject(value)) continue;
    found.set(value, [name]);
    for (const [key, member] of Object.entries(value)) {
      if (typeof member === 'function' && !found.has(member)) found.set(member, [name, key]);
    }
  }
  return found;
}
