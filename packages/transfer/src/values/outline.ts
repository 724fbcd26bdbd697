import { isObject, isSharedMemory, prototypeOf, sourceOf } from '../reflect.js';
import type { EncodeOptions } from '../types.js';
import { kindOf } from './kinds.js';
import { forms } from './objects/forms.js';

const MOST_WORDS = 20_000;
/** Of memory, so many bytes are listed. */
const MOST_BYTES = 2 ** 16;

/**
 * The keys and primitives in a value, nearest first, by which two threads can compare results. It
 * runs no getter, and leaves out what differs by thread: stack traces, and the order of keys. An
 * object that has a number in `known` is listed by that.
 */
export function outlineOf(root: unknown, known?: EncodeOptions['refs']): string[] {
  const words: string[] = [];
  const objects = new Set<object>();
  const add = (value: unknown): void => {
    if (!isObject(value)) words.push(`${typeof value} ${String(value)}`);
    else if (known?.has(value)) words.push(`item ${known.get(value)}`);
    else if (typeof value === 'object') objects.add(value);
  };
  add(root);
  for (const object of objects) {
    if (words.length > MOST_WORDS) break;
    try {
      partsOf(object).forEach(add);
    } catch {
      // What cannot be read here cannot be read on any thread.
    }
  }
  return words;
}

/** Whether two values are the same, or have the same outline or text. */
export function areAlike(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || typeof a !== typeof b) return false;
  if (typeof a === 'function') return sourceOf(a) === sourceOf(b);
  return outlineOf(a).join() === outlineOf(b).join();
}

function partsOf(object: object): unknown[] {
  const { family, base } = kindOf(prototypeOf(object));
  if (family === 'binary' && ArrayBuffer.isView(object) && !isSharedMemory(object)) {
    const length = Math.min(object.byteLength, MOST_BYTES);
    return [object.byteLength, new Uint8Array(object.buffer, object.byteOffset, length).join()];
  }
  if (family !== 'form') return [base];
  if (Array.isArray(object)) return [object.length, ...(object as unknown[]).slice(0, MOST_WORDS)];
  const form = forms.get(base)!;
  const parts = [
    ...form.seed(object as never),
    ...(form.contents?.(object as never, MOST_WORDS) ?? []),
  ];
  for (const key of Object.getOwnPropertyNames(object).slice(0, MOST_WORDS).sort()) {
    if (key !== 'stack') parts.push(key, Object.getOwnPropertyDescriptor(object, key)!.value);
  }
  return parts;
}
