import type { EncodeOptions } from '../types.js';
import { isNumber, unpackNumbers } from './columns/numbers.js';
import { isPlain } from './kinds.js';
import { denseItems, hasOnlyKeys } from './objects/properties.js';

/** What {@link copySmall} gives for a value that needs the general encoder. */
export const NOT_SMALL = Symbol();

const MOST_VALUES = 48;

/**
 * Copies a small tree of primitives, plain objects and arrays. For so little, structured clone is
 * faithful and costs less than setting up tables.
 */
export function copySmall(value: unknown, refs?: EncodeOptions['refs']): unknown {
  try {
    return new SmallCopy(refs).of(value);
  } catch {
    // The general encoder meets the same failure, and says where it is.
    return NOT_SMALL;
  }
}

class SmallCopy {
  private budget = MOST_VALUES;
  private readonly seen: object[] = [];

  constructor(private readonly refs: EncodeOptions['refs']) {}

  of(value: unknown): unknown {
    if (typeof value === 'function' || typeof value === 'symbol') return NOT_SMALL;
    if (typeof value !== 'object' || value === null) return value;
    if (this.seen.includes(value) || this.refs?.has(value)) return NOT_SMALL;
    if (!Object.isExtensible(value)) return NOT_SMALL;
    this.seen.push(value);
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (Array.isArray(value)) {
      const isArray = prototype === Array.prototype || isPlain(prototype, 'Array');
      return isArray ? this.ofArray(value) : NOT_SMALL;
    }
    const isRecord = prototype === Object.prototype || isPlain(prototype, 'Object');
    return isRecord ? this.ofRecord(value as Record<string, unknown>) : NOT_SMALL;
  }

  private ofArray(array: unknown[]): unknown {
    const copy = (this.budget -= array.length) >= 0 && denseItems(array);
    if (!copy) return NOT_SMALL;
    for (let i = 0; i < copy.length; i++) {
      if ((copy[i] = this.of(copy[i])) === NOT_SMALL) return NOT_SMALL;
    }
    return copy;
  }

  private ofRecord(record: Record<string, unknown>): unknown {
    const copy: Record<string, unknown> = {};
    let count = 0;
    for (const key in record) {
      if (--this.budget < 0 || key === '__proto__') return NOT_SMALL;
      const field = this.of(record[key]);
      if (field === NOT_SMALL) return field;
      copy[key] = field;
      count++;
    }
    return hasOnlyKeys(record, count) ? copy : NOT_SMALL;
  }
}

/** Remakes a small tree that has arrived, so that it is of this realm and its arrays are packed. */
export function adoptSmall(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    if (value.length > 0 && value.every(isNumber)) return unpackNumbers(value);
    const items: unknown[] = [];
    for (let i = 0; i < value.length; i++) items.push(adoptSmall(value[i]));
    return items;
  }
  const record: Record<string, unknown> = { ...value };
  for (const key of Object.keys(record)) {
    if (typeof record[key] === 'object') record[key] = adoptSmall(record[key]);
  }
  return record;
}
