import type { Usage } from '../analysis/types.js';
import { bindingOf } from '../export-bindings.js';
import { findInLibrary } from '../references/library.js';
import { isRecord, ownValue, prototypeOf } from '../reflect.js';
import type { CaptureGraph } from './graph.js';

/** Whether `object` is the namespace of a module, or a compiler's stand-in for one. */
export function isNamespace(object: object): boolean {
  if (ownValue(object, Symbol.toStringTag) === 'Module') return true;
  // An instance to which a module's exports were copied has the mark too, and still needs its class.
  const isPlain = isRecord(object) || Object.hasOwn(object, 'default');
  return isPlain && ownValue(object, '__esModule') === true;
}

/** The members of `object` that `usage` needs, or undefined if only the whole object will do. */
export function usedMembers(
  graph: CaptureGraph,
  object: object,
  usage: Usage,
): Map<string, Usage> | undefined {
  // esbuild's stand-in for a CommonJS module has the prototype of whatever that exports.
  const isRecordLike = isRecord(object) || Object.hasOwn(object, 'default');
  if ([...usage.members.keys()].some((key) => key.startsWith('#'))) return undefined;
  if (usage.isWhole || !(isRecordLike || readsOnlyFields(object, usage))) return undefined;
  const members = new Map<string, Usage>();
  for (const [key, member] of usage.members) {
    const descriptor = describe(object, key);
    if (descriptor?.get && !isBinding(graph, object, descriptor.get)) return undefined;
    if (descriptor === undefined && key in (prototypeOf(object) ?? {})) return undefined;
    const value: unknown = descriptor === null ? undefined : object[key as keyof object];
    // A value with no descriptor was made up by a Proxy, and is as good as any other member.
    if (!descriptor && value === undefined) continue;
    if (member.isCalled && typeof value === 'function' && needsReceiver(graph, value))
      return undefined;
    members.set(key, member);
  }
  return members;
}

/** Of an instance, which may hold much that cannot cross, plain fields can be taken by themselves. */
function readsOnlyFields(object: object, { members }: Usage): boolean {
  return [...members].every(([key, { isAssigned }]) => {
    const field = describe(object, key);
    return field && 'value' in field && typeof field.value !== 'function' && !isAssigned;
  });
}

/** Gives null for an export that is not initialised yet. */
function describe(object: object, key: string): PropertyDescriptor | undefined | null {
  try {
    return Object.getOwnPropertyDescriptor(object, key);
  } catch {
    return null;
  }
}

/** Bundlers export through getters. One that a person wrote may differ from read to read. */
function isBinding(graph: CaptureGraph, object: object, getter: object): boolean {
  if (!bindingOf(getter)) return false;
  return isNamespace(object) || graph.cache.textOf(getter).analysis?.form === 'arrow';
}

/** A getter of a namespace that does more than read a variable, such as load a module. */
export function findLazyGetter(namespace: object): { key: string; get: object } | undefined {
  for (const key of Object.getOwnPropertyNames(namespace)) {
    const { get } = (describe(namespace, key) ?? {}) as { get?: object };
    if (get && !bindingOf(get)) return { key, get };
  }
  return undefined;
}

function needsReceiver(graph: CaptureGraph, fn: object): boolean {
  if (findInLibrary(fn)) return false;
  const { analysis } = graph.cache.textOf(fn);
  return !analysis || (analysis.usesReceiver && analysis.form !== 'class');
}
