import type { Analysis } from '../analysis/types.js';
import type { Extras, Property } from '../bundle.js';
import {
  classesOf,
  isNative,
  isObject,
  isRecord,
  nameOf,
  ownValue,
  prototypeOf,
  sourceOf,
  tagOf,
} from '../reflect.js';
import type { CaptureGraph } from './graph.js';
import { includeIfCalled } from './optional.js';
import { foreignUrlOf } from './origin.js';
import { describeProperty, entriesOf, type OwnProperty } from './properties.js';
import { refuse, toField, toMember, UNCOPYABLE_FIX, type CaptureRoute } from './route.js';

/** Adds a value, all of it, to the graph. */
export type Include = (value: unknown, route: CaptureRoute) => void;

const BUILT_IN_KEYS = new Set<PropertyKey>(['length', 'name', 'prototype', 'arguments', 'caller']);

/** Includes what the class needs to be defined: its superclass and its computed keys. */
export function includeEarly(
  graph: CaptureGraph,
  fn: object,
  route: CaptureRoute,
  include: Include,
): unknown[] {
  const { shape } = graph.cache.textOf(fn).analysis!;
  if (!shape) return [];
  const early = shape.keys.map(({ method, variable }) => {
    const key = method ? keyOfMethod(fn, method) : graph.snapshot.lookUp(fn, variable!)?.value;
    if (key !== undefined) return key as unknown;
    throw refuse(
      route,
      `the class ${route.name} has a computed key that cannot be read. Use a plain name.`,
    );
  });
  const parent = prototypeOf(fn)!;
  if (shape.parent) early.unshift('prototype' in parent ? parent : null);
  for (const value of early) include(value, toMember(route, value === parent ? 'super' : 'key'));
  return early;
}

/** Includes what was added to a function or class after its text ran. Undefined if nothing was. */
export function includeExtras(
  graph: CaptureGraph,
  fn: object,
  route: CaptureRoute,
  include: Include,
): (() => Omit<Extras, 'hasPrivates' | 'privateFields' | 'tables'>) | undefined {
  const { source, analysis } = graph.cache.textOf(fn);
  const { form, shape } = analysis!;
  const isDeclared = ([, { value, get, set, enumerable }]: OwnProperty): boolean =>
    form === 'class' &&
    !enumerable &&
    [value, get, set].some(Boolean) &&
    [value, get, set].every(
      (part) => !part || (typeof part === 'function' && source.includes(sourceOf(part))),
    );

  const own = entriesOf(fn, (key) => !BUILT_IN_KEYS.has(key)).filter((e) => !isDeclared(e));
  const prototype = ownValue(fn, 'prototype');
  const isConstructor = isObject(prototype) && !/^[^(]*\*/.test(source);
  const members = isConstructor
    ? entriesOf(prototype, (key) => key !== 'constructor').filter((e) => !isDeclared(e))
    : [];
  const parent = form === 'class' ? undefined : parentOf(fn);
  const prototypeParent =
    isConstructor && form !== 'class' ? prototypeParentOf(prototype, route) : undefined;
  const instanceOf = classOfCallable(graph, fn, route);
  if (
    form !== 'class' &&
    own.length + members.length === 0 &&
    !parent &&
    !prototypeParent &&
    !instanceOf
  ) {
    return undefined;
  }

  const privates = privatesOf(graph, fn, analysis!, route);
  const includeEntry = ([key, { value, get, set }]: OwnProperty): void => {
    for (const part of [key, value, get, set]) include(part, toMember(route, key));
  };
  for (const entry of own) {
    const [key, { value }] = entry;
    // A static field can be remade with its class.
    if (typeof key === 'string' && isObject(value)) include(value, toField(route, key));
    else includeEntry(entry);
  }
  const inherited = members.filter((entry) => {
    if (typeof entry[0] === 'string') {
      return !includeIfCalled(graph, [entry[0]], () => includeEntry(entry));
    }
    includeEntry(entry);
    return true;
  });
  for (const value of [parent, prototypeParent, instanceOf])
    include(value, toMember(route, 'super'));
  privates.forEach((value, i) => include(value, toMember(route, shape!.privateStatics[i]!)));

  const { slotOf } = graph;
  const describe = (entry: OwnProperty): Property => describeProperty(graph, entry);
  return () => ({
    own: own.map(describe),
    prototype: inherited.map(describe),
    parent: parent && slotOf(parent),
    prototypeParent: prototypeParent && slotOf(prototypeParent),
    privates: privates.map(slotOf),
    instanceOf: instanceOf && slotOf(instanceOf),
  });
}

function keyOfMethod(type: object, text: string): PropertyKey | undefined {
  const entries = [type, ownValue(type, 'prototype') as object].flatMap((holder) =>
    entriesOf(holder, () => true),
  );
  const holdsIt = ([, { value, get, set }]: OwnProperty): boolean =>
    [value, get, set].some((part) => typeof part === 'function' && sourceOf(part) === text);
  return entries.find(holdsIt)?.[0];
}

/** The superclass that a compiler gave to a class which it turned into a function. */
function parentOf(fn: object): object | undefined {
  const parent = prototypeOf(fn);
  if (typeof parent !== 'function') return undefined;
  return isNative(sourceOf(parent)) && !Object.hasOwn(parent, 'prototype') ? undefined : parent;
}

/** The class of a function that is also an instance, as a constructor makes by setting its prototype. */
function classOfCallable(graph: CaptureGraph, fn: object, route: CaptureRoute): object | undefined {
  const prototype = prototypeOf(fn);
  if (typeof prototype !== 'object' || prototype === null) return undefined;
  const [type] = classesOf(prototype);
  if (
    !type ||
    /^(Async)?(Generator)?Function$/.test(nameOf(type)) ||
    tagOf(prototype).endsWith('Function')
  )
    return undefined;
  if (type.prototype === prototype && foreignUrlOf(graph, type) === undefined) return type;
  throw refuse(
    route,
    `${route.name || 'it'} is a function that is also an instance of ${nameOf(type)}. ${UNCOPYABLE_FIX}`,
  );
}

function prototypeParentOf(prototype: object, route: CaptureRoute): object | undefined {
  if (isRecord(prototype)) return undefined;
  const parent = prototypeOf(prototype)!;
  const type = ownValue(parent, 'constructor');
  if (typeof type === 'function' && type.prototype === parent) return type;
  throw refuse(
    route,
    `the prototype of ${route.name} inherits from an object that belongs to no class. Use class syntax.`,
  );
}

function privatesOf(
  graph: CaptureGraph,
  fn: object,
  { shape }: Analysis,
  route: CaptureRoute,
): unknown[] {
  return (shape?.privateStatics ?? []).map((name) => {
    const privates = graph.snapshot.environmentOf(fn)?.privates;
    if (privates && name in privates) return privates[name];
    throw refuse(
      route,
      `${route.name}.${name} is private, and cannot be read from here. Make it a variable of the module.`,
    );
  });
}
