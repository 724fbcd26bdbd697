import type { Reference } from '../platform.js';
import { isObject } from '../reflect.js';
import { forEachPart } from '../values/changes.js';
import { isInModule } from '../writes/proof.js';
import type { CaptureGraph } from './graph.js';

const MOST_OBJECTS = 2000;
/** An export with more objects is a table. A copy has what the program has done to that since it was loaded. */
const LARGEST_CONSTANT = 16;

/**
 * The small objects near the top of captured data that a module exports which workers load anyway, as the
 * members of an enum are. That module would not take a copy for its own.
 */
export function findExportsInData({ nodes, data, cache }: CaptureGraph): [object, Reference][] {
  const loaded = new Set(nodes.filter(isInModule).map(({ reference }) => reference!.module));
  const roots = loaded.size > 0 ? data.map(({ value }) => value).filter(isObject) : [];
  return [...reach(roots, MOST_OBJECTS).objects].flatMap((object): [object, Reference][] => {
    const reference = cache.modules?.known(object);
    const isExport = reference?.module !== undefined && loaded.has(reference.module);
    return isExport && reach([object], LARGEST_CONSTANT).isAll ? [[object, reference]] : [];
  });
}

/** About `most` of the objects that `roots` lead to, nearest first. */
function reach(roots: readonly object[], most: number): { objects: Set<object>; isAll: boolean } {
  const objects = new Set(roots);
  let isAll = true;
  for (const object of objects) {
    if (objects.size + lengthOf(object) > most) isAll = false;
    else forEachPart(object, (part) => objects.add(part));
  }
  return { objects, isAll };
}

function lengthOf(object: object): number {
  if (Array.isArray(object)) return object.length;
  return object instanceof Map || object instanceof Set ? object.size : 0;
}
