import { TransferError } from '../../errors.js';
import { kindOf } from '../kinds.js';

/** The search for a path gives up after this many values, since getters can make endless ones. */
const SEARCH_LIMIT = 5_000_000;
const LONGEST_PATH = 24;

interface Step {
  readonly value: unknown;
  readonly key: PropertyKey;
  readonly label?: string | undefined;
  readonly parent: Step | undefined;
}

/**
 * Says where `target` is in `root`, as in `an item[3].cache`. Searching after the fact spares the
 * encoder from keeping track of its place.
 */
export function pathTo(target: unknown, root: unknown, place: string): string {
  const queue: Step[] = [{ value: root, key: '', parent: undefined }];
  const seen = new Set([root]);
  let budget = SEARCH_LIMIT;
  for (const step of queue) {
    if (step.value === target) return place + render(step);
    if (budget < 0) break;
    if (typeof step.value !== 'object') continue;
    forEachChild(step.value as object, (value, key, label) => {
      budget--;
      const mayLead = value === target || (typeof value === 'object' && value !== null);
      if (!mayLead || seen.has(value)) return;
      seen.add(value);
      queue.push({ value, key, label, parent: step });
    });
  }
  return `a part of ${place}`;
}

function forEachChild(
  object: object,
  visit: (value: unknown, key: PropertyKey, label?: string) => void,
): void {
  try {
    const { family, base } = kindOf(Object.getPrototypeOf(object) as object | null);
    if (family === 'binary') return;
    let index = 0;
    if (base === 'Map') {
      Map.prototype.forEach.call(object, (value, key) => {
        visit(key, index, '.keys()');
        if (typeof key === 'string' || typeof key === 'number') {
          visit(value, '', `.get(${typeof key === 'string' ? JSON.stringify(key) : key})`);
        } else visit(value, index, '.values()');
        index++;
      });
    } else if (base === 'Set') {
      Set.prototype.forEach.call(object, (value) => visit(value, index++, '.values()'));
    }
    for (const key of Reflect.ownKeys(object)) {
      if (typeof key === 'symbol') visit(key, key);
      visit(object[key as keyof object], key);
    }
  } catch {
    // An object that cannot be read does not lead to the target.
  }
}

function render(last: Step): string {
  const parts: string[] = [];
  for (let step = last; step.parent; step = step.parent) {
    const key = String(step.key);
    if (step.label) parts.push(key === '' ? step.label : `${step.label}[${key}]`);
    else if (typeof step.key === 'symbol' || /^\d+$/.test(key)) parts.push(`[${key}]`);
    else parts.push(/^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);
  }
  parts.reverse();
  if (parts.length > LONGEST_PATH) parts.splice(LONGEST_PATH / 2, parts.length - LONGEST_PATH, '…');
  return parts.join('');
}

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

/** The error for a value that cannot cross. `path` is from {@link pathTo}. */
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
    return 'which cannot cross threads. Await it first, with mapAsync() in a pipeline.';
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
