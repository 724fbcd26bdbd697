import { ParamsError, show } from '@pariter/core';
import type { Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { isTypedArrayClass } from '../typed-arrays.js';
import { collectArray, collectString, collectTyped } from './collect.js';
import { collectMap, collectSet } from './keyed.js';
import { append } from './split.js';

type SinkFor = (flow: Flow) => Sink;

/** By name, since a test runner or a frame has classes of its own. */
const byClassName = new Map<string, SinkFor>([
  ['Array', collectArray],
  ['Set', collectSet],
  ['Map', collectMap],
  ['String', () => collectString],
]);

/** The sink of `collect(type)`. */
export function collecting(type: unknown): SinkFor {
  if (type === undefined) return collectArray;
  if (isTypedArrayClass(type)) return (flow) => collectTyped(flow, type);
  const sinkFor = typeof type === 'function' && byClassName.get(type.name);
  if (sinkFor) return sinkFor;
  throw new ParamsError(
    `collect takes Array, Set, Map, String or a typed array class, but got ${show(type)}. ` +
      'To add to a collection that you have, use collectInto.',
  );
}

/** The sink of `collectInto(target)`. It touches the target only once the run has succeeded. */
export function collectingInto(target: unknown): SinkFor {
  if (Array.isArray(target)) {
    return finishedBy(collectArray, target, (items) => append(target, items));
  }
  const tag = (target as Partial<Set<unknown>> | null | undefined)?.[Symbol.toStringTag];
  if (tag === 'Set') {
    const set = target as Set<unknown>;
    return finishedBy(collectSet, set, (items) => items.forEach((item) => set.add(item)));
  }
  if (tag === 'Map') {
    const map = target as Map<unknown, unknown>;
    return finishedBy(collectMap, map, (all) => all.forEach((value, key) => map.set(key, value)));
  }
  throw new ParamsError(`collectInto takes an array, a Set or a Map, but got ${show(target)}.`);
}

function finishedBy<Acc, Collected>(
  sinkFor: (flow: Flow) => Sink<Acc, Collected>,
  target: unknown,
  add: (collected: Collected) => void,
): SinkFor {
  return (flow) => {
    const sink = sinkFor(flow);
    return { ...sink, finish: (total: Acc) => (add(sink.finish(total)), target) };
  };
}
