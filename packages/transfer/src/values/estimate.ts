import { isSharedMemory, ownValue } from '../reflect.js';
import { kindOf } from './kinds.js';

/** Rough nanoseconds that the sender spends on each thing. */
const COST = { primitive: 6, string: 25, character: 0.4, object: 120, view: 600, byte: 0.4 };
const SAMPLES = 8;
const MOST_VISITS = 400;

/**
 * Estimates from a sample how many milliseconds it takes to encode and post `value`. Shared memory
 * costs nothing. It never throws.
 *
 * @example
 * estimateCopyMs(new Float64Array(1e6)); // a few milliseconds
 */
export function estimateCopyMs(value: unknown): number {
  try {
    return cost(value, MOST_VISITS, new Set()) / 1e6;
  } catch {
    // Encoding reports what cannot be read.
    return 0;
  }
}

/** `visits` is shared out among the parts, so one deep part cannot starve the others. */
function cost(value: unknown, visits: number, seen: Set<object>): number {
  if (typeof value === 'string') return COST.string + value.length * COST.character;
  if (typeof value !== 'object' || value === null || seen.has(value)) return COST.primitive;
  seen.add(value);
  const { family, base } = kindOf(Object.getPrototypeOf(value) as object | null);
  if (family === 'binary') {
    const memory = value as ArrayBufferView | ArrayBufferLike;
    if (isSharedMemory(memory)) return 0;
    return COST.view + memory.byteLength * COST.byte;
  }
  if (family !== 'form') return COST.object;

  const [parts, count] = sample(value, base);
  const isObject = (part: unknown): boolean => typeof part === 'object' && part !== null;
  const share = Math.max(Math.min(visits - 1, 4), (visits - 1) / parts.filter(isObject).length);
  let total = 0;
  for (const part of parts) {
    total += visits <= 1 && isObject(part) ? COST.object : cost(part, share, seen);
  }
  return COST.object + (parts.length === 0 ? 0 : (total / parts.length) * count);
}

/** Some of an object's parts, and how many it has in all. */
function sample(object: object, base: string): [parts: unknown[], count: number] {
  if (base === 'Map' || base === 'Set') {
    const collection = object as Set<unknown>;
    const parts: unknown[] = [];
    for (const entry of collection) if (parts.push(entry) === SAMPLES) break;
    return base === 'Map' ? [parts.flat(), 2 * collection.size] : [parts, collection.size];
  }
  if (Array.isArray(object)) return [spread(object, SAMPLES), object.length];
  // Any one field of a record may hold most of its data, so only dictionaries are sampled.
  const keys = Object.keys(object);
  return [spread(keys, 8 * SAMPLES).map((key) => ownValue(object, key)), keys.length];
}

function spread<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(items.length, most);
  const picked: T[] = [];
  for (let i = 0; i < count; i++) picked.push(items.at(((i + 0.5) * items.length) / count)!);
  return picked;
}
