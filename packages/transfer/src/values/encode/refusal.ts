import { TransferError } from '../../errors.js';
import { kindOf } from '../kinds.js';

/** The name of a value's type, as in `WeakMap`, `Point` or `function`. */
export function typeName(value: unknown): string {
  if (typeof value !== 'object' || value === null) return typeof value;
  try {
    const { constructor, [Symbol.toStringTag]: tag } = value as Record<PropertyKey, unknown>;
    const isUserClass = kindOf(Object.getPrototypeOf(value) as object | null).type;
    if (typeof tag === 'string' && !isUserClass) return tag;
    const name: unknown = typeof constructor === 'function' && constructor.name;
    if (typeof name === 'string' && name !== '' && name !== 'Object') return name;
  } catch {
    // A revoked Proxy, say, has no name to give.
  }
  return 'object';
}

/** The error for a value that cannot cross. `path` says where it is. */
export function refusal(value: unknown, path: string, cause?: unknown): TransferError {
  const name = typeName(value);
  const article = /^([aeio]|U[a-z])/i.test(name) && !/^U(int|RL|ser)/.test(name) ? 'an' : 'a';
  const message = `${path} is ${article} ${name}, ${explain(value, name, cause)}`;
  return new TransferError(message, cause === undefined ? undefined : { cause });
}

function explain(value: unknown, name: string, cause: unknown): string {
  if (cause !== undefined) {
    const reason = (cause as Partial<Error> | null)?.message ?? 'it threw';
    return `which could not be read for copying to another thread: ${reason}`;
  }
  if (typeof value === 'symbol') {
    return 'which exists on one thread only. Use Symbol.for() or a string.';
  }
  if (typeof value === 'function') {
    return 'which cannot be rebuilt on another thread. Send data, and call the function in a callback.';
  }
  if (name === 'Promise') {
    return 'which cannot cross threads. Await it first: with Promise.all before the pipeline, or in the mapAsync() that starts it.';
  }
  if (/(Generator|Iterator)/.test(name)) {
    return 'which cannot cross threads. Spread it into an array first.';
  }
  const { family, base, type } = kindOf(Object.getPrototypeOf(value) as object | null);
  if (family === 'form' && type) {
    return 'whose class cannot be rebuilt on another thread. Send its data as a plain object.';
  }
  if (family === 'opaque' && base === 'Object' && name === 'object') {
    return 'whose prototype belongs to no class. Copy what it inherits into a plain object.';
  }
  return 'which cannot be copied to another thread. Send plain data, or build it in using().';
}
