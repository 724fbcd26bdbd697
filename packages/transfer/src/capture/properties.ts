// Objects that cross property by property, since a copy of their values would not behave as they do.
import type { Container, Property } from '../bundle.js';
import { isError, ownValue, prototypeOf } from '../reflect.js';
import { hidesState } from '../references/identity.js';
import { kindOf } from '../values/kinds.js';
import { forms } from '../values/objects/forms.js';
import { privateFieldsOf, privateFormOf } from '../values/objects/privates.js';
import type { CaptureGraph } from './graph.js';
import { toMember, type CaptureRoute } from './route.js';

export type OwnProperty = readonly [key: PropertyKey, descriptor: PropertyDescriptor];

export function entriesOf(object: object, keep: (key: PropertyKey) => boolean): OwnProperty[] {
  return Reflect.ownKeys(object)
    .filter(keep)
    .map((key) => [key, Object.getOwnPropertyDescriptor(object, key)!]);
}

export function describeProperty(
  { slotOf }: CaptureGraph,
  [key, descriptor]: OwnProperty,
): Property {
  const { value, get, set } = descriptor as Record<string, unknown>;
  return {
    key: slotOf(key),
    enumerable: descriptor.enumerable!,
    writable: descriptor.writable ?? false,
    slots: 'value' in descriptor ? [slotOf(value)] : [slotOf(get), slotOf(set)],
  };
}

/** Whether an object's properties and its prototype are all that there is to it. */
export function canCopyProperties(object: object): boolean {
  const { base, type } = kindOf(prototypeOf(object));
  if (base !== 'Object' || isError(object)) return false;
  return !type || !(hidesState(type) || privateFormOf(type));
}

/** Whether objects of this built-in type can be made empty, and be filled in later. */
export const isContainer = (base: string): base is Container =>
  /^(Object|Array|Map|Set)$/.test(base);

export function addProperties(
  graph: CaptureGraph,
  object: object,
  route: CaptureRoute,
  include: (value: unknown, route: CaptureRoute) => void,
): void {
  const prototype = prototypeOf(object);
  const type = prototype && ownValue(prototype, 'constructor');
  const isInstance = typeof type === 'function' && ownValue(type, 'prototype') === prototype;
  // Object's own class stands for that of any realm.
  const parent = isInstance ? (kindOf(prototype).type ?? Object) : prototype;
  const base = kindOf(prototype).base as Container;
  const entries = entriesOf(object, (key) => base !== 'Array' || key !== 'length');
  const contents =
    base === 'Array' ? [] : (forms.get(base)!.contents?.(object as never, Infinity) ?? []);
  const privates = privateFieldsOf(object).map(({ get }) => get(object));
  graph.hasObjectParts = true;
  graph.add(object, route, () => ({
    kind: 'object',
    prototype: graph.slotOf(parent),
    isInstance,
    base,
    contents: contents.map(graph.slotOf),
    privates: privates.map(graph.slotOf),
    properties: entries.map((entry) => describeProperty(graph, entry)),
  }));
  include(parent, toMember(route, 'constructor'));
  const node = graph.nodeOf(parent);
  if (node) node.hasIdentity = true;
  for (const part of [...contents, ...privates]) graph.nest(() => include(part, route));
  for (const [key, descriptor] of entries) {
    const { value, get, set } = descriptor as Record<string, unknown>;
    for (const part of [key, value, get, set])
      graph.nest(() => include(part, toMember(route, key)));
  }
}
