import { isObject, ownValue, TransferError } from '@pariter/transfer';

/** So many of an item's values are compared, nearest first. */
const MOST_VALUES = 256;
const MOST_ELEMENTS = 64;

/**
 * Finds a source that changes an item once it has given it, as one does that fills the same row or
 * buffer again. It looks at what reading the second item does to the first.
 */
export class ReuseWatch {
  /** Whether no item may be read until the one before it has run. */
  isReusing = false;
  #first: object | undefined;
  #values: unknown[] | undefined;
  #hasWaited = false;
  #isSettled: boolean;

  /** A source that `mayReuse` nothing is not watched. */
  constructor(mayReuse: boolean) {
    this.#isSettled = !mayReuse;
  }

  /** Whether items must be read one at a time. */
  get isStepwise(): boolean {
    return this.isReusing || !this.#isSettled;
  }

  /** Whether the next item may be read. `haveRun` is undefined for a reader that cannot wait. */
  allows(haveRun: boolean | undefined): boolean {
    if (haveRun === false && (this.isReusing || this.#first)) return false;
    this.#hasWaited = haveRun === true;
    if (this.#first) this.#values = valuesIn(this.#first);
    return true;
  }

  /** Hears of an item. False if it has overwritten one that may not have run. */
  accepts(item: unknown): boolean {
    if (this.#isSettled) return true;
    const [first, before = []] = [this.#first, this.#values];
    if (!first && isObject(item)) return !!(this.#first = item);
    [this.#isSettled, this.#first, this.#values] = [true, undefined, undefined];
    const now = first ? valuesIn(first) : [];
    if (before.every((value, at) => Object.is(value, now[at]))) return true;
    this.isReusing = this.#hasWaited;
    return this.#hasWaited || !areOne(first, item);
  }
}

export const reuseError = (): TransferError =>
  new TransferError(
    'The source changes an item after it has given it, so each must run before the next is read. ' +
      'Yield a new object, or a copy, for each item.',
  );

const areOne = (a: unknown, b: unknown): boolean =>
  a === b ||
  (ArrayBuffer.isView(a) &&
    ArrayBuffer.isView(b) &&
    a.buffer === b.buffer &&
    a.byteOffset === b.byteOffset);

function valuesIn(item: object): unknown[] {
  const values: unknown[] = [item];
  for (let at = 0; at < values.length && values.length < MOST_VALUES; at++) {
    const value = values[at];
    if (typeof value !== 'object' || value === null) continue;
    if (Array.isArray(value) || ArrayBuffer.isView(value)) {
      const { length } = value as unknown[];
      values.push(length, ...(Array.prototype.slice.call(value, 0, MOST_ELEMENTS) as unknown[]));
    } else if (value instanceof Date) {
      values.push(value.getTime());
    } else if (value instanceof Map || value instanceof Set) {
      values.push(value.size);
    } else {
      const keys = Object.keys(value).slice(0, MOST_ELEMENTS);
      values.push(keys.length, ...keys.map((key) => ownValue(value, key)));
    }
  }
  return values;
}
