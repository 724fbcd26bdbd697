import type { Usage } from '../analysis/types.js';
import { classesOf, isNative, isObject, ownValue, prototypeOf, sourceOf } from '../reflect.js';
import { kindOf } from '../values/kinds.js';
import { privateFieldsOf } from '../values/objects/privates.js';
import type { CaptureGraph } from './graph.js';
import { foreignUrlOf } from './origin.js';

/** The class of `object`, if the application wrote it, and it extends no built-in type. */
export function ownClassOf(graph: CaptureGraph, object: object): object | undefined {
  const { family, base, type } = kindOf(prototypeOf(object));
  if (family !== 'form' || base !== 'Object' || !type || isNative(sourceOf(type))) return undefined;
  // A package's class may be long, and need not be parsed.
  return foreignUrlOf(graph, type) === undefined && graph.cache.textOf(type).analysis
    ? type
    : undefined;
}

/**
 * The fields of an instance that `usage` needs, through the methods that it calls and those that they
 * call. Undefined if some method passes the instance on, so that only the whole will do.
 */
export function usedFields(
  graph: CaptureGraph,
  object: object,
  usage: Usage,
): [string, Usage][] | undefined {
  const classes = classesOf(prototypeOf(object));
  const privates = privateFieldsOf(object).map(({ name }) => name);
  if (privates.includes('') || new Set(privates).size < privates.length) return undefined;
  const fields: [string, Usage][] = [];
  const usages = new Set([usage]);
  /** Notes what a function does to the instance, when it is called on it. */
  const enter = (fn: unknown): boolean => {
    if (!isObject(fn)) return true;
    const { analysis } = graph.cache.textOf(fn);
    if (!analysis || foreignUrlOf(graph, fn) !== undefined) return false;
    usages.add(analysis.receiverUsage);
    return true;
  };
  for (const { isWhole, members } of usages) {
    if (isWhole) return undefined;
    for (const [key, member] of members) {
      const own = Object.getOwnPropertyDescriptor(object, key);
      if (own && !('value' in own)) return undefined;
      if (own || privates.includes(key)) fields.push([key, member]);
      if (
        member.isCalled &&
        typeof own?.value === 'function' &&
        graph.cache.textOf(own.value).analysis?.usesReceiver
      )
        enter(own.value);
      // Every override counts, since one may call the next through `super`.
      for (const type of key === 'constructor' ? [] : classes) {
        const method = graph.cache.textOf(type).analysis?.shape?.privateMethods.get(key);
        if (method) usages.add(method.usage);
        const { value, get, set } =
          Object.getOwnPropertyDescriptor(ownValue(type, 'prototype') as object, key) ?? {};
        if (![typeof value === 'function' ? value : undefined, get, set].every(enter))
          return undefined;
      }
    }
  }
  return fields;
}
