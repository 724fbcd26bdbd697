import type { Analysis } from '../analysis/types.js';
import type { Extras, FunctionPart } from '../bundle.js';
import { CaptureError } from '../errors.js';
import type { ScriptPosition } from '../platform.js';
import { idOf, rememberClass } from '../references/identity.js';
import { findInLibrary } from '../references/library.js';
import { isNative, isObject, nameOf, ownValue, sourceOf } from '../reflect.js';
import { standIns, type StandIn } from '../stand-ins.js';
import { codeOf } from './code.js';
import { includeEarly, includeExtras } from './extras.js';
import type { CaptureGraph, CaptureNode } from './graph.js';
import { includeVariable, type IncludeUsed } from './variables.js';
import { receivers } from './snapshot.js';
import { fieldArrows, keepsPrivates, mustBeRebuilt, openPrivates, tablesOf } from './privates.js';
import { findExport, findKnown, foreignUrlOf } from './origin.js';
import {
  bundleTests,
  refuse,
  toMember,
  toVariable,
  type CaptureRoute,
  UNCOPYABLE_FIX,
} from './route.js';

const NO_EXTRAS = {
  own: [],
  prototype: [],
  parent: undefined,
  prototypeParent: undefined,
  privates: [],
  instanceOf: undefined,
};

/** Adds a function or class: as a reference if it is not the user's, and otherwise as text. */
export function addFunction(
  graph: CaptureGraph,
  fn: object,
  route: CaptureRoute,
  include: IncludeUsed,
): CaptureNode {
  const standIn = standIns.get(fn);
  if (standIn) return addStandIn(graph, fn, standIn, route, include);
  const isCallback = route.name === '';
  const known = findInLibrary(fn) ?? (isCallback ? undefined : graph.cache.modules?.known(fn));
  if (known && !mustBeRebuilt(graph, fn)) return graph.addReference(fn, route, known);
  if (isNative(sourceOf(fn))) return addNative(graph, fn, route, include);

  // What a package exports is never parsed.
  const analysis = isCallback ? graph.cache.textOf(fn).analysis : undefined;
  // Where a callback with no variables comes from makes no difference, so nobody need look.
  const standsAlone = analysis?.variables.length === 0 && !analysis.shape;
  const url =
    standsAlone || graph.inlineCallbacks.includes(fn) ? undefined : foreignUrlOf(graph, fn);
  const isUnplaced = !standsAlone && !graph.snapshot.environmentOf(fn)?.position;
  const reference =
    (url !== undefined || isUnplaced ? findKnown(graph, fn) : undefined) ??
    (url === undefined
      ? undefined
      : (findExport(graph, fn, url) ?? graph.cache.modules?.searchVariables(fn, url)));
  if (reference) return graph.addReference(fn, route, reference);
  if (url !== undefined) return addPackageClosure(graph, fn, route, include);
  return addText(graph, fn, route, include);
}

function addStandIn(
  graph: CaptureGraph,
  fn: object,
  { kind, id = idOf(fn), functions }: StandIn,
  route: CaptureRoute,
  include: IncludeUsed,
): CaptureNode {
  const slots = () => functions.map(graph.slotOf);
  const node = graph.add(fn, route, () => ({ kind: 'standIn', of: kind, id, slots: slots() }));
  if (kind === 'onCaller') rememberClass(fn, id, false);
  for (const each of functions) include(each, toVariable(route, nameOf(each) || kind));
  return node;
}

/** Adds a function that a package made but does not export, such as a memoised or a curried one. */
function addPackageClosure(
  graph: CaptureGraph,
  fn: object,
  route: CaptureRoute,
  include: IncludeUsed,
): CaptureNode {
  try {
    const node = graph.atomically(() => addText(graph, fn, route, include));
    node.isForeign = true;
    return node;
  } catch (cause) {
    if (!(cause instanceof CaptureError)) throw cause;
    const exported = findExport(graph, fn);
    if (exported) return graph.addReference(fn, route, exported);
    const problem = `${route.name || 'it'} is a function that a package made, and holds what cannot be copied. ${UNCOPYABLE_FIX}`;
    throw refuse(route, problem, cause);
  }
}

function analysisOf(graph: CaptureGraph, fn: object, route: CaptureRoute): Analysis {
  const { analysis } = graph.cache.textOf(fn);
  const what = route.name || 'it';
  if (!analysis)
    throw refuse(
      route,
      `${what} has syntax that pariter cannot parse. Compile it to an older target.`,
    );
  if (analysis.contextBoundSyntax) {
    throw refuse(
      route,
      `${what} uses \`${analysis.contextBoundSyntax}\`, which works only where it was written. Read the value into a constant first, or make this a method of a class and call it on its object.`,
    );
  }
  return analysis;
}

export function addNative(
  graph: CaptureGraph,
  fn: object,
  route: CaptureRoute,
  include: IncludeUsed,
): CaptureNode {
  const known = findKnown(graph, fn);
  if (known) return graph.addReference(fn, route, known);
  const bound = graph.snapshot.environmentOf(fn)?.bound;
  if (!bound) {
    const exported = findExport(graph, fn);
    if (exported) return graph.addReference(fn, route, exported);

    throw refuse(
      route,
      `${route.name || 'it'} is a native function, a bound function or a Proxy, so its code cannot be read. Call it on its object, as in \`(x) => object.method(x)\`, or create it in using().`,
    );
  }
  const { target, args } = bound;
  // Node binds some of its own exports, such as `path.win32.format`.
  const url = foreignUrlOf(graph, target);
  const builtin = url?.startsWith('node:') && findExport(graph, fn, url);
  if (builtin) return graph.addReference(fn, route, builtin);
  const { analysis } = graph.cache.textOf(target);
  const receiver = !analysis || analysis.usesReceiver ? bound.receiver : undefined;
  const values = [target, receiver, ...args];
  const node = graph.add(fn, route, () => ({ kind: 'bound', slots: values.map(graph.slotOf) }));
  include(target, { ...route, origin: undefined, name: nameOf(target) || 'the bound function' });
  include(receiver, toMember(route, 'this'));
  args.forEach((arg, i) => include(arg, toMember(route, `arguments[${i}]`)));
  return node;
}

export function addText(
  graph: CaptureGraph,
  fn: object,
  route: CaptureRoute,
  include: IncludeUsed,
): CaptureNode {
  graph.spend(fn);
  const analysis = analysisOf(graph, fn, route);
  const { cache, snapshot } = graph;
  const text = cache.textOf(fn);
  const node = graph.add(fn, route, describe);
  node.analysis = analysis;
  const position = positionOf(graph, fn);
  if (position && route.name === '' && typeof route.subject !== 'string')
    bundleTests.set(route.subject, () => cache.reader.isInBundle?.(position) === true);
  if (analysis.shape) adoptFields(fn, [fn]);
  const early = includeEarly(graph, fn, route, include);
  const inputs = analysis.variables.map((free) => includeVariable(graph, node, free, include));
  const describeExtras = includeExtras(graph, fn, route, include);
  if (describeExtras) node.hasIdentity = true;

  if (!analysis.shape) snapshot.remember(fn, analysis.variables);

  function describe(): FunctionPart {
    const resolved = inputs.map((input) => input());
    const declarations = resolved.map(({ declaration }) => declaration);
    const id = node.hasIdentity ? idOf(fn) : '';
    let extras: Extras | undefined;
    if (describeExtras || (node.hasIdentity && isObject(ownValue(fn, 'prototype')))) {
      const hasPrivates = keepsPrivates(graph, fn);
      const privateFields = analysis.shape?.hasPrivates ? analysis.shape.privateFields : undefined;
      const tables = tablesOf(graph, fn).map(graph.slotOf);
      extras = { ...(describeExtras?.() ?? NO_EXTRAS), hasPrivates, privateFields, tables };
      if (hasPrivates && !node.isForeign) openPrivates(graph, fn);
      rememberClass(fn, id, hasPrivates);
    }
    return {
      kind: 'function',
      id,
      name: nameOf(fn),
      code: codeOf(
        cache,
        text,
        declarations,
        () => isStrict(fn, analysis, () => position && cache.reader.isSloppy?.(position)),
        position,
      ),
      early: early.map(graph.slotOf),
      slots: resolved.flatMap(({ slot }) => slot ?? []),
      extras,
      isConfined: graph.willRelease && analysis.isConfined && !node.escapes && !node.hasIdentity,
      keepsState:
        node.isChanged ||
        analysis.accesses.some(
          ({ kind, place }) =>
            /^(set|update|decrease)$/.test(kind) && typeof place.root !== 'number',
        ),
    };
  }
  return node;
}

/** An arrow function that an object holds and its class wrote has that object as its `this`. */
export function adoptFields(holder: object, classes: readonly object[]): void {
  for (const key of Object.getOwnPropertyNames(holder)) {
    const field = ownValue(holder, key);
    if (typeof field !== 'function') continue;
    const source = sourceOf(field);
    const writer = classes.find((type) => sourceOf(type).includes(source));
    if (!writer) continue;
    if (!receivers.has(field)) receivers.set(field, holder);
    fieldArrows.set(writer, new WeakRef(field));
  }
}

/** A function without variables needs its place for stack traces only, so one look per text will do. */
function positionOf({ cache, snapshot }: CaptureGraph, fn: object): ScriptPosition | undefined {
  const text = cache.textOf(fn);
  if (text.analysis!.variables.length > 0) return snapshot.environmentOf(fn)?.position;
  if (text.position === undefined) text.position = snapshot.environmentOf(fn)?.position ?? null;
  return text.position ?? undefined;
}

/** Only a plain `function` shows its mode. Unless the platform can tell, the rest are strict, where a difference is an error. */
function isStrict(
  fn: object,
  { form, isSloppyOnly }: Analysis,
  isSloppy: () => boolean | undefined,
): boolean {
  if (isSloppyOnly) return false;
  if (form !== 'function') return form === 'class' || !isSloppy();
  try {
    return (fn as { caller?: unknown }).caller === undefined;
  } catch {
    return true;
  }
}
