import type { Reference } from '../platform.js';
import { isObject } from '../reflect.js';
import { forEachPart } from '../values/changes.js';
import { isInModule } from '../writes/proof.js';
import type { CaptureGraph } from './graph.js';

const MOST_OBJECTS = 2000;

/**
 * The objects near the top of captured data that a module exports which workers load anyway, as the
 * members of an enum are. That module would not take a copy for its own.
 */
export function findExportsInData({ nodes, data, cache }: CaptureGraph): [object, Reference][] {
  const loaded = new Set(nodes.filter(isInModule).map(({ reference }) => reference!.module));
  const found: [object, Reference][] = [];
  const objects = new Set(loaded.size > 0 ? data.map(({ value }) => value).filter(isObject) : []);
  for (const object of objects) {
    const reference = cache.modules?.known(object);
    if (reference?.module !== undefined && loaded.has(reference.module))
      found.push([object, reference]);
    else if (objects.size + lengthOf(object) < MOST_OBJECTS)
      forEachPart(object, (part) => objects.add(part));
  }
  return found;
}

function lengthOf(object: object): number {
  if (Array.isArray(object)) return object.length;
  return object instanceof Map || object instanceof Set ? object.size : 0;
}
