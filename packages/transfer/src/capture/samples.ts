// What a run's first item and first result show of the rest.
import { TransferError } from '../errors.js';
import type { ScopeReader } from '../platform.js';
import { hasGetter } from '../reflect.js';
import { heldBy } from '../values/changes.js';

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

/** Why copies of such items or results would not behave as the originals, if they would not. */
export function doubtAboutSamples(
  reader: ScopeReader,
  items: readonly unknown[],
  result: unknown,
  isCaptured: (object: object) => boolean,
): TransferError | undefined {
  const isProxy = (object: object): boolean => reader.isProxy?.(object) === true;
  const inItems = nearestIn(items, reader).filter((object) => !isCaptured(object));
  const inResult = nearestIn(result, reader).filter(
    (object) => !inItems.includes(object) && !isCaptured(object),
  );
  const what = inItems.some(isProxy)
    ? 'An item is or holds a Proxy'
    : inResult.some(isProxy)
      ? 'A result is or holds a Proxy'
      : inResult.some(hasGetter)
        ? 'A result has a getter of its own'
        : undefined;
  const rest =
    'of which a copy would have only the values. Use plain data, or a class with getters.';
  return what === undefined ? undefined : new TransferError(`${what}, ${rest}`);
}
