import type { Usage } from '../analysis/types.js';
import { findInLibrary } from '../references/library.js';
import { isRecord, ownValue, prototypeOf } from '../reflect.js';
import type { CaptureGraph } from './graph.js';

/** Whether `object` is the namespace of a module, or a compiler's stand-in for one. */
export function isNamespace(object: object): boolean {
  return (
    ownValue(object, Symbol.toStringTag) === 'Module' || ownValue(object, '__esModule') === true
  );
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
    const value: unknown = descriptor === null ? undefined : object[key as keyof object];
    if (!descriptor) {
      if (value === undefined) continue;
      // What is not inherited was made up by a Proxy, and is as good as any other member.
      if (key in (prototypeOf(object) ?? {})) return undefined;
    }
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
  return isNamespace(object) || graph.cache.textOf(getter).analysis?.form === 'arrow';
}

function needsReceiver(graph: CaptureGraph, fn: object): boolean {
  if (findInLibrary(fn)) return false;
  const { analysis } = graph.cache.textOf(fn);
  return !analysis || (analysis.usesReceiver && analysis.form !== 'class');
}
