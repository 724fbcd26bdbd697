import type { Reference } from '../platform.js';
import { isObject } from '../reflect.js';

let source: object | (() => object | Promise<object>) | undefined;
let loaded: object | undefined;
let paths: Map<object, string[]> | undefined;

/**
 * Names this thread's own copy of the library's exports. Callbacks that capture one then get the
 * other thread's, even if a bundler has merged the library into the application. A function is
 * called on first need.
 *
 * @example
 * registerLibrary(() => import('./index.js'));
 */
export function registerLibrary(exports: object | (() => object | Promise<object>)): void {
  source = exports;
  loaded = typeof exports === 'function' ? undefined : exports;
  paths = undefined;
}

export function findInLibrary(value: object): Reference | undefined {
  if (!loaded) return undefined;
  const path = (paths ??= index(loaded)).get(value);
  return path && { from: 'library', path };
}

export function prepareLibrary(): Promise<void> | undefined {
  if (loaded || typeof source !== 'function') return undefined;
  return Promise.resolve((source as () => object)()).then(registerLibrary);
}

export function loadLibrary(): object | undefined {
  return loaded;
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
