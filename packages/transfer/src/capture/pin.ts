import { CaptureError } from '../errors.js';
import { isObject } from '../reflect.js';
import type { Callback, LocalCallbacks } from '../types.js';
import { addText } from './functions.js';
import type { CaptureGraph, Strategy } from './graph.js';
import { addMembers, include } from './include.js';
import { rebuildLocally } from './local.js';
import { usedMembers } from './members.js';
import { routeFrom } from './route.js';

/**
 * Rebuilds callbacks for their own thread, around the values in the graph's snapshot. Only `near`
 * functions are rebuilt. All else stays what it is, so nothing is refused and no module is searched.
 */
export function pin(
  graph: CaptureGraph,
  callbacks: readonly Callback[],
  near: ReadonlyMap<object, unknown>,
): LocalCallbacks {
  const isRebuilt = (fn: object): boolean =>
    near.has(fn) && graph.cache.textOf(fn).analysis?.shape === undefined;
  const keep: Strategy['add'] = (value, route, usage) => {
    if (!isObject(value)) return graph.addDatum(value, route);
    if (typeof value === 'function' && isRebuilt(value))
      return void addText(graph, value, route, (...args) => include(graph, ...args));
    const isPlain = typeof value === 'object' && !graph.cache.reader.isProxy?.(value);
    const members = isPlain && usage && usedMembers(graph, value, usage);
    if (members) addMembers(graph, value, route, members);
    else graph.addOriginal(value, route);
  };
  graph.strategy = {
    add(value, route, usage, copy) {
      try {
        graph.atomically(() => keep(value, route, usage, copy));
      } catch (error) {
        if (!(error instanceof CaptureError)) throw error;
        graph.addOriginal(value as object, route);
      }
    },
  };
  for (const callback of callbacks) include(graph, callback.fn, routeFrom(callback));
  return rebuildLocally(graph, callbacks);
}
