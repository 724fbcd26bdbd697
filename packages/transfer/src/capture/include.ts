import type { Usage } from '../analysis/types.js';
import { type Link, proxyTypeOf } from '../bundle.js';
import { CaptureError, TransferError } from '../errors.js';
import { isUserGlobal } from '../references/globals.js';
import { hidesState } from '../references/identity.js';
import { findInLibrary } from '../references/library.js';
import {
  classesOf,
  hasGetter,
  isObject,
  isRecord,
  nameOf,
  ownValue,
  prototypeOf,
} from '../reflect.js';
import { isBuiltInType } from '../revive/receiver.js';
import { checkValue, type Linker, type LinkRole } from '../values/index.js';
import { kindOf } from '../values/kinds.js';
import { nameSymbol } from '../values/symbols.js';
import { addFunction, adoptFields } from './functions.js';
import type { CaptureGraph } from './graph.js';
import { ownClassOf, usedFields } from './instances.js';
import { checkPrivateUse, keepsPrivates, openPrivates } from './privates.js';
import { addRemade, canRemake, takesPackageApart } from './set-up.js';
import { readPrivate, storeOf } from '../values/objects/privates.js';
import { findLazyGetter, isNamespace, usedMembers } from './members.js';
import { findExport, findKnown, foreignUrlOf } from './origin.js';
import { addProperties, canCopyProperties } from './properties.js';
import { constructorCallOf } from './constructor-calls.js';
import { refuse, toField, toMember, type CaptureRoute, UNCOPYABLE_FIX } from './route.js';
import { checkSameOnWorkers } from './thread-differences.js';

/** A longer string is data, so that it does not become part of a cache key. */
const LONGEST_LITERAL = 256;
const SLOW_CHECK_MS = 0.1;
/** Takes back a copy that has succeeded. */
const BETTER_REMADE = /* @__PURE__ */ new CaptureError('It is better remade.');

/** Adds to the graph as much of a value as `usage` needs, or without it the whole. */
export function include(
  graph: CaptureGraph,
  value: unknown,
  route: CaptureRoute,
  usage?: Usage,
): void {
  if (typeof value === 'string' ? value.length <= LONGEST_LITERAL : !needsPlace(value)) return;
  checkSameOnWorkers(graph, value, route, usage);
  if (!graph.hasWhole(value)) {
    if (graph.strategy)
      graph.strategy.add(value, route, usage, () => add(graph, value, route, usage));
    else copyOrRemake(graph, value, route, usage);
  }
  const node = graph.nodeOf(value);
  if (!node) return;
  const isCallback = route.name === '';
  node.escapes ||= usage ? usage.escapes : !isCallback;
  if (!usage) return;
  checkPrivateUse(graph, value, route, usage);
  node.hasIdentity ||= usage.needsIdentity;
  for (const { isAssigned } of usage.members.values()) node.isChanged ||= isAssigned;
}

/**
 * An object of which only members cross may also be inside data, and would arrive twice. If it is
 * one of those that are `changed`, the two would drift apart, so it crosses whole where it can.
 */
export function includeChanged(graph: CaptureGraph, changed: ReadonlySet<unknown>): void {
  if (changed.size === 0 || graph.data.every(({ value }) => ArrayBuffer.isView(value))) return;
  for (const { value, route, members } of [...graph.nodes]) {
    if (!members || !changed.has(value) || value === globalThis || isNamespace(value!)) continue;
    try {
      graph.atomically(() => {
        include(graph, value, route);
        graph.runChecks();
      });
    } catch (error) {
      // Then it is not inside any data either, which would have been refused.
      if (!(error instanceof CaptureError)) throw error;
    }
  }
}

function copyOrRemake(
  graph: CaptureGraph,
  value: unknown,
  route: CaptureRoute,
  usage: Usage | undefined,
): void {
  if (!isObject(value)) return add(graph, value, route, usage);
  const global = graph.cache.globalsOfEveryThread.get(value);
  if (!route.origin && !global) return add(graph, value, route, usage);
  const firstNode = graph.nodes.length;
  try {
    graph.atomically(() => {
      add(graph, value, route, usage);
      const isBetterRemade =
        graph.prefersRemaking && takesPackageApart(graph.nodes.slice(firstNode));
      if (isBetterRemade && canRemake(graph, value, route)) throw BETTER_REMADE;
    });
  } catch (error) {
    if (!(error instanceof CaptureError)) throw error;
    if (global) graph.addReference(value, route, global);
    else if (!canRemake(graph, value, route)) throw error;
    else addRemade(graph, value, route, error === BETTER_REMADE ? undefined : error);
  }
}

function add(
  graph: CaptureGraph,
  value: unknown,
  route: CaptureRoute,
  usage: Usage | undefined,
): void {
  if (typeof value === 'string') {
    graph.addDatum(value, route);
  } else if (typeof value === 'symbol') {
    const name = nameSymbol(value);
    const naming = name === undefined ? { description: value.description } : { name };
    graph.add(value, route, () => ({ kind: 'symbol', ...naming }));
  } else if (typeof value === 'function') {
    addFunction(graph, value, route, (...args) => include(graph, ...args));
  } else {
    addObject(graph, value as object, route, usage);
  }
}

function needsPlace(value: unknown): boolean {
  return typeof value === 'object' ? value !== null : /^(function|symbol)$/.test(typeof value);
}

function addObject(
  graph: CaptureGraph,
  object: object,
  route: CaptureRoute,
  usage: Usage | undefined,
): void {
  const inLibrary = findInLibrary(object);
  if (inLibrary && !isRecord(object)) return void graph.addReference(object, route, inLibrary);
  if (object === globalThis && usage && [...usage.members.keys()].some(isUserGlobal)) {
    const members = [...usage.members].filter(([key]) => isUserGlobal(key));
    return addMembers(graph, object, route, members);
  }
  if (graph.cache.reader.isProxy?.(object) && usage?.isWhole !== false)
    return addProxy(graph, object, route);
  // An assignment to a member of a package has to reach the thread's own package.
  const isAssigned = usage && [...usage.members.values()].some((member) => member.isAssigned);
  const exported =
    isAssigned && graph.isSetUp
      ? (findKnown(graph, object) ?? findExport(graph, object))
      : undefined;
  if (exported) return void graph.addReference(object, route, exported);
  const members = usage && usedMembers(graph, object, usage);
  if (members) return addMembers(graph, object, route, members);

  // Its getters may load more, and every thread has its own.
  const builtin = graph.cache.modules?.known(object);
  if (builtin?.from === 'builtin' && builtin.path.length === 0)
    return void graph.addReference(object, route, builtin);

  const isModule = isNamespace(object);
  if (
    isModule ||
    (isRecord(object) && usage && [...usage.members.values()].some((m) => m.isCalled))
  ) {
    // The receiver of a package's function is most likely the package.
    for (const [key, { isCalled }] of usage?.members ?? []) {
      if (isCalled) include(graph, ownValue(object, key), toMember(route, key));
    }
    const known = findKnown(graph, object);
    if (known) return void graph.addReference(object, route, known);
    const lazy = isModule ? findLazyGetter(object) : undefined;
    if (lazy) {
      const exported = findExport(graph, object, foreignUrlOf(graph, lazy.get));
      if (exported) return void graph.addReference(object, route, exported);
      return addExport(graph, object, route, `a module whose \`${lazy.key}\` is a getter`);
    }
    if (isModule) {
      return addMembers(
        graph,
        object,
        route,
        new Map(Object.keys(object).map((key) => [key, undefined])),
      );
    }
  }

  if (graph.cache.reader.isProxy?.(object)) return addProxy(graph, object, route);
  if (addConstructed(graph, object, route)) return;
  const { family, type } = kindOf(prototypeOf(object));
  if (family === 'form' && type) {
    if (!Array.isArray(object)) adoptFields(object, classesOf(prototypeOf(object)));
    const isPartial =
      usage?.isWhole === false && ownClassOf(graph, object) && canReachPrivates(graph, type);
    if (isPartial && addFields(graph, object, route, usage, type)) return;
    if (hasBehaviour(object) && foreignUrlOf(graph, type) !== undefined) {
      return addExport(
        graph,
        object,
        route,
        `an instance of ${nameOf(type)} that holds functions of its package`,
      );
    }
  }
  if (addGetters(graph, object, route)) return;
  graph.addDatum(object, route);
  checkData(graph, object, route);
}

export function addMembers(
  graph: CaptureGraph,
  object: object,
  route: CaptureRoute,
  used: Iterable<readonly [string, Usage | undefined]>,
  type?: object,
): void {
  let node = graph.nodeOf(object);
  if (!node || node.index < graph.parts.length) {
    const members = new Map<string, unknown>();
    const isGlobal = object === globalThis;
    const slots = () => [...members.values()].map(graph.slotOf);
    node = graph.add(object, route, () => ({
      kind: 'members',
      keys: [...members.keys()],
      slots: slots(),
      isGlobal,
      type: node!.type && graph.slotOf(node!.type),
      keepsState: node!.isChanged === true || node!.type !== undefined,
      isConfined: !node!.escapes,
    }));
    node.members = members;
  }
  const members = node.members!;
  node.type ??= type;
  for (const [key, usage] of used) {
    // A namespace may hold itself, directly or not.
    if (!usage && members.has(key) && graph.hasWhole(members.get(key))) continue;
    const value = members.has(key) ? members.get(key) : memberOf(graph, object, key);
    if (!usage && typeof value === 'object' && isNamespace(value!) && members.has(key)) continue;
    members.set(key, value);
    try {
      include(graph, value, toField(route, key), usage);
    } catch (error) {
      members.delete(key);
      throw error;
    }
  }
}

const memberOf = (graph: CaptureGraph, object: object, key: string): unknown =>
  key.startsWith('#') && !Object.hasOwn(object, key)
    ? readPrivate(object, key)?.value
    : graph.snapshot.memberOf(object, key);

/** Adds an instance of the application's with only the fields that are used. False if it must be whole. */
export function addFields(
  graph: CaptureGraph,
  object: object,
  route: CaptureRoute,
  usage: Usage,
  type: object,
): boolean {
  const fields = usedFields(graph, object, usage);
  if (!fields) return false;
  include(graph, type, { ...toMember(route, 'constructor'), name: nameOf(type) || 'its class' });
  graph.nodeOf(type)!.hasIdentity = true;
  addMembers(graph, object, route, fields, type);
  return true;
}

/** A Proxy crosses as its target and its handler, unless it is an export, or a package's. */
function addProxy(graph: CaptureGraph, proxy: object, route: CaptureRoute): void {
  const known = findKnown(graph, proxy);
  if (known) return void graph.addReference(proxy, route, known);
  const parts = graph.cache.reader.partsOfProxy?.(proxy);
  const traps = Object.values(parts?.[1] ?? {}) as unknown[];
  if (
    !parts ||
    traps.some((trap) => typeof trap === 'function' && foreignUrlOf(graph, trap) !== undefined)
  ) {
    return addExport(graph, proxy, route, 'a Proxy');
  }
  graph.add(proxy, route, () => ({
    kind: 'proxy',
    slots: parts.map(graph.slotOf),
    type: proxyTypeOf(proxy),
  }));
  parts.forEach((part, at) =>
    include(graph, part, toMember(route, at === 0 ? '[[Target]]' : '[[Handler]]')),
  );
}

export function addConstructed(graph: CaptureGraph, object: object, route: CaptureRoute): boolean {
  const [type, ...args] = constructorCallOf(object) ?? [];
  if (!type) return false;
  // The arguments are literals, since the object may be needed before any data has arrived.
  const slots = () => [graph.slotOf(type), ...args.map((value) => ({ value }))];
  graph.add(object, route, () => ({ kind: 'constructed', slots: slots() }));
  include(graph, type, route);
  if (type === TextDecoder) graph.checks.push(() => doubtStreaming(graph, route));
  return true;
}

/** A decoder that is asked to stream keeps the end of one item for the next. */
function doubtStreaming(graph: CaptureGraph, route: CaptureRoute): void {
  if (!graph.mayStay || !graph.nodes.some(({ analysis }) => analysis?.mentions.has('stream')))
    return;
  const problem = `${route.name} may keep the end of one item for the next, which another thread may get. Decode before the pipeline.`;
  graph.doubts.push({ error: refuse(route, problem), isKnown: true });
}

/** Whether an instance is more than data: a schema or a client, rather than a date or a decimal. */
function hasBehaviour(object: object): boolean {
  if (Array.isArray(object)) return false;
  const isHidden = (key: PropertyKey): boolean =>
    Object.getOwnPropertyDescriptor(object, key)!.get !== undefined ||
    (!Object.prototype.propertyIsEnumerable.call(object, key) &&
      typeof ownValue(object, key) === 'object');
  return Reflect.ownKeys(object).some(
    (key) =>
      key !== 'constructor' && (typeof ownValue(object, key) === 'function' || isHidden(key)),
  );
}

function addExport(graph: CaptureGraph, object: object, route: CaptureRoute, what: string): void {
  const reference = findKnown(graph, object) ?? findExport(graph, object);
  if (reference) return void graph.addReference(object, route, reference);
  throw refuse(route, `${route.name} is ${what}, which cannot be copied. ${UNCOPYABLE_FIX}`);
}

/** Adds an object that has getters with their code, so that they run only where a callback reads them. */
function addGetters(graph: CaptureGraph, object: object, route: CaptureRoute): boolean {
  if (!hasGetter(object) || !canCopyProperties(object)) return false;
  if (graph.nodeOf(object) && graph.hasWhole(object)) return true;
  try {
    graph.atomically(() =>
      addProperties(graph, object, route, (...args) => include(graph, ...args)),
    );
    return true;
  } catch (error) {
    // Work that cannot stay on the caller gets the getters' values instead.
    if (graph.mayStay || !(error instanceof CaptureError)) throw error;
    return false;
  }
}

/** Looks at a bounded part of captured data, and includes the functions and classes in that part. */
function checkData(graph: CaptureGraph, object: object, route: CaptureRoute): void {
  if (graph.cache.checked.has(object)) return;
  const start = performance.now();
  let isPlain = true;
  const { isOpaque, ...linker } = dataLinker(graph, route, () => (isPlain = false));
  const isSpecial = (value: object): boolean =>
    isOpaque?.(value) || addGetters(graph, value, route);
  explained(route, () => checkValue(object, route.name, { ...linker, isOpaque: isSpecial }));
  if (isPlain && performance.now() - start > SLOW_CHECK_MS) graph.cache.checked.add(object);
}

/** Makes the codec's refusal of captured data name the callback. */
export function explained<T>(route: CaptureRoute, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof TransferError ? refuse(route, error.message, error.cause) : error;
  }
}

/** The linker for captured data. It adds to the graph whatever the codec cannot copy. */
export function dataLinker(graph: CaptureGraph, route: CaptureRoute, onLink?: () => void): Linker {
  const { strategy, cache } = graph;
  const { isProxy } = cache.reader;
  const isPart = (value: object): boolean =>
    graph.hasObjectParts && graph.nodeOf(value) !== undefined && !graph.nodeOf(value)!.members;
  return {
    isOpaque: (value) => isProxy?.(value) || strategy?.isOpaque?.(value) || isPart(value),
    symbols: strategy?.symbols,
    link(value, path, role): Link | undefined {
      onLink?.();
      // Finding the path takes a search, which a strategy that refuses nothing has no use for.
      if (strategy?.link) {
        const at = { ...route, origin: undefined, name: `a part of ${route.name}` };
        return strategy.link(value, at, role);
      }
      const at = {
        ...route,
        origin: undefined,
        get name() {
          return path();
        },
      };
      return includeLinked(graph, value, at, role);
    },
    prepare: () => undefined,
    resolve: () => undefined,
  };
}

export function includeLinked(
  graph: CaptureGraph,
  value: object,
  at: CaptureRoute,
  role: LinkRole,
): Link | undefined {
  if (role === 'opaque') checkSameOnWorkers(graph, value, at);
  const isNew = !graph.nodeOf(value) || graph.nodeOf(value)!.members !== undefined;
  if (role === 'opaque' && graph.cache.reader.isProxy?.(value)) {
    if (isNew) addProxy(graph, value, { ...at });
  } else if (role === 'opaque') {
    if (isNew && addConstructed(graph, value, at)) return { part: graph.nodeOf(value)!.index };
    const reference = isNew ? (findKnown(graph, value) ?? findExport(graph, value)) : undefined;
    if (reference) graph.addReference(value, at, reference);
    else if (isNew) return explainOpaque(graph, value, at);
  } else {
    if (role === 'class' && !canCopyInstances(graph, value)) return undefined;
    if (isNew)
      include(graph, value, {
        ...at,
        name: role === 'class' ? nameOf(value) || 'its class' : at.name,
      });
  }
  const node = graph.nodeOf(value)!;
  node.hasIdentity = true;
  return { part: node.index };
}

function explainOpaque(graph: CaptureGraph, value: object, at: CaptureRoute): undefined {
  const { type } = kindOf(prototypeOf(value));
  if (!type || isBuiltInType(type, graph.cache)) return undefined;
  const message = `${at.name} is an instance of ${nameOf(type)}, whose private members cannot be copied. ${UNCOPYABLE_FIX}`;
  throw typeof at.subject === 'string' ? new CaptureError(message) : refuse(at, message);
}

function canCopyInstances(graph: CaptureGraph, type: object): boolean {
  return !isBuiltInType(type, graph.cache) && canReachPrivates(graph, type);
}

function canReachPrivates(graph: CaptureGraph, type: object): boolean {
  const prototype = ownValue(type, 'prototype') as object;
  const keepers = classesOf(prototype).filter((each) => keepsPrivates(graph, each));
  if (keepers.length > 0 && kindOf(prototype).base !== 'Object') return false;
  if (keepers.some((each) => foreignUrlOf(graph, each) !== undefined)) return false;
  for (const each of keepers) openPrivates(graph, each);
  return keepers.every(storeOf) && !hidesState(type);
}
