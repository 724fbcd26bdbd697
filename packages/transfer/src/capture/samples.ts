// What a run's first item and first result show of the rest.
import { TransferError } from '../errors.js';
import type { ScopeReader } from '../platform.js';
import { hasGetter } from '../reflect.js';
import { heldBy } from '../values/changes.js';
import type { CaptureGraph } from './graph.js';

const MOST_OBJECTS = 48;
/** Of a collection, only the first values are looked at. */
const MOST_OF_ONE = 12;

/** The objects nearest to a value, and the value. It runs none of the program's code. */
function nearestIn(value: unknown, reader: ScopeReader): object[] {
  const found = new Set([value].filter((each) => typeof each === 'object' && each !== null));
  for (const object of found) {
    for (const part of reader.isProxy?.(object) ? [] : firstPartsOf(object))
      if (typeof part === 'object' && part !== null && found.size < MOST_OBJECTS) found.add(part);
  }
  return [...found];
}

function firstPartsOf(object: object): unknown[] {
  if (Array.isArray(object)) return Array.prototype.slice.call(object, 0, MOST_OF_ONE) as unknown[];
  if (object instanceof Map) return Map.prototype.entries.call(object).next().value ?? [];
  if (object instanceof Set) return [Set.prototype.values.call(object).next().value];
  return heldBy(object).slice(0, 4 * MOST_OF_ONE);
}

/** Why copies of such items, results or captured data would not behave as the originals, if they would not. */
export function doubtAboutSamples(
  graph: CaptureGraph,
  items: readonly unknown[],
  result: unknown,
): TransferError | undefined {
  const { reader } = graph.cache;
  const copiedIn = (value: unknown): object[] =>
    nearestIn(value, reader).filter((object) => !graph.nodeOf(object));
  const inItems = copiedIn(items);
  const inResult = copiedIn(result).filter((object) => !inItems.includes(object));
  const inData = graph.data.slice(0, MOST_OBJECTS).map(({ value }) => value);
  const isProxy = (object: object): boolean => reader.isProxy?.(object) === true;
  const hasNames = (object: unknown): boolean =>
    ArrayBuffer.isView(object) && reader.hasNamedProperties?.(object) === true;
  if (inItems.some(isProxy)) return hasOnlyValues('An item is or holds a Proxy');
  if (inResult.some(isProxy)) return hasOnlyValues('A result is or holds a Proxy');
  if (inResult.some(hasGetter)) return hasOnlyValues('A result has a getter of its own');
  if (![...inItems, ...inResult, ...inData].some(hasNames)) return undefined;
  return new TransferError(
    'A buffer or a typed array has properties of its own, which a copy would lack. Keep those in an object beside it.',
  );
}

const hasOnlyValues = (what: string): TransferError =>
  new TransferError(
    `${what}, of which a copy would have only the values. Use plain data, or a class with getters.`,
  );
