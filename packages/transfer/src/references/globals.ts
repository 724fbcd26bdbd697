import type { Reference } from '../platform.js';
import { isNative, isObject, nameOf, ownValue, sourceOf } from '../reflect.js';

const LANGUAGE =
  'AggregateError Array ArrayBuffer AsyncDisposableStack Atomics BigInt BigInt64Array ' +
  'BigUint64Array Boolean DataView Date DisposableStack Error EvalError FinalizationRegistry ' +
  'Float16Array Float32Array Float64Array Function Infinity Int16Array Int32Array Int8Array Intl ' +
  'Iterator JSON Map Math NaN Number Object Promise Proxy RangeError ReferenceError Reflect ' +
  'RegExp Set SharedArrayBuffer String SuppressedError Symbol SyntaxError Temporal TypeError ' +
  'URIError Uint16Array Uint32Array Uint8Array Uint8ClampedArray WeakMap WeakRef WeakSet ' +
  'WebAssembly console decodeURI decodeURIComponent encodeURI encodeURIComponent escape eval ' +
  'globalThis isFinite isNaN parseFloat parseInt undefined unescape';

/** Runtimes may build these on first use, so they are never searched, only asked for by name. */
const RUNTIME =
  'AbortController AbortSignal Blob BroadcastChannel Buffer Bun CompressionStream DOMException ' +
  'DecompressionStream Deno Event EventTarget File FormData Headers ImageData MessageChannel ' +
  'OffscreenCanvas ReadableStream Request Response TextDecoder TextDecoderStream TextEncoder ' +
  'TextEncoderStream TransformStream URL URLSearchParams WebSocket WritableStream atob btoa ' +
  'clearImmediate clearInterval clearTimeout createImageBitmap crypto fetch global navigator ' +
  'performance process queueMicrotask setImmediate setInterval setTimeout structuredClone ' +
  'DOMMatrix DOMPoint DOMRect FileReader IDBKeyRange ImageBitmap Path2D XMLHttpRequest caches ' +
  'crossOriginIsolated indexedDB isSecureContext reportError';

const globals = globalThis as unknown as Record<string, unknown>;
let standard: Set<string> | undefined;
let paths: Map<object, string[]> | undefined;

/** Whether every thread that has a global of this name has the same thing in it. */
export function isStandardGlobal(name: string): boolean {
  return (standard ??= new Set(`${LANGUAGE} ${RUNTIME}`.split(' '))).has(name);
}

/** Whether the application put this global there, so that workers lack it. */
export function isUserGlobal(name: string): boolean {
  return !isStandardGlobal(name) && !!Object.getOwnPropertyDescriptor(globalThis, name)?.enumerable;
}

/** Whether the global is a `Date` that is not the engine's, as under fake timers. */
export function isReplacedGlobal(name: string): boolean {
  const value = name === 'Date' ? globals[name] : undefined;
  return typeof value === 'function' && !isNative(sourceOf(value));
}

/** The globals that the application made, by name. */
export function userGlobals(): Map<string, unknown> {
  const names = Object.keys(globalThis).filter(isUserGlobal);
  return new Map(names.map((name) => [name, ownValue(globalThis, name)]));
}

/** Finds a global such as `Number`, or a member of one such as `Math.sqrt`. */
export function findGlobal(value: object): Reference | undefined {
  const name = typeof value === 'function' ? nameOf(value) : '';
  if (name !== '' && !isUserGlobal(name) && globals[name] === value) return global([name]);
  // Spares the most common ones the index.
  if (ownValue(Math, name) === value) return global(['Math', name]);
  const path = (paths ??= index()).get(value);
  return path && global(path);
}

function global(path: string[]): Reference {
  return { from: 'global', path };
}

function index(): Map<object, string[]> {
  const found = new Map<object, string[]>();
  const add = (value: unknown, path: string[]): void => {
    if (isObject(value) && !found.has(value)) found.set(value, path);
  };
  const addMembers = (holder: unknown, path: string[]): void => {
    for (const key of isObject(holder) ? Object.getOwnPropertyNames(holder) : []) {
      add(ownValue(holder as object, key), [...path, key]);
    }
  };
  const names = `${LANGUAGE} Buffer process performance`.split(' ');
  for (const name of names) add(globals[name], [name]);
  for (const name of names) {
    if (name === 'globalThis') continue;
    addMembers(globals[name], [name]);
    addMembers((globals[name] as { prototype?: unknown })?.prototype, [name, 'prototype']);
  }
  return found;
}
