import type { Reference } from '../platform.js';
import { isObject } from '../reflect.js';

let loaded: object | undefined;
let paths: Map<object, string[]> | undefined;
let standIn: { type: abstract new (...args: never) => object; get(): object } | undefined;

/** The path of the stand-in, which is not an export. */
const STAND_IN = 'this thread';

/**
 * Names this thread's own copy of the library's exports. Callbacks that capture one then get the
 * other thread's, even if a bundler has merged the library into the application.
 *
 * @example
 * registerLibrary({ par, range });
 */
export function registerLibrary(exports: object): void {
  loaded = exports;
  paths = undefined;
}

/**
 * Has each instance of `type`, which is tied to its thread, arrive as what `get` gives on the other.
 *
 * @example
 * registerStandIn(ThreadPool, () => poolOfThisWorker);
 */
export function registerStandIn(
  type: abstract new (...args: never) => object,
  get: () => object,
): void {
  standIn = { type, get };
}

export function findInLibrary(value: object): Reference | undefined {
  if (standIn && value instanceof standIn.type) return { from: 'library', path: [STAND_IN] };
  if (!loaded) return undefined;
  const path = (paths ??= index(loaded)).get(value);
  return path && { from: 'library', path };
}

export function loadLibrary({ path }: Reference): object | undefined {
  return path[0] === STAND_IN ? { [STAND_IN]: standIn?.get() } : loaded;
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
