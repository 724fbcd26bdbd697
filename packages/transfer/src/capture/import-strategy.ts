import type { Usage } from '../analysis/types.js';
import { type Link, type Part, proxyTypeOf } from '../bundle.js';
import { CaptureError, TransferError } from '../errors.js';
import type { ModuleImporter, ModuleState } from '../imports.js';
import { classesOf, hasGetter, isNative, isObject, isWeak, isSharedMemory } from '../reflect.js';
import { nameOf, ownValue, prototypeOf, sourceOf, tagOf } from '../reflect.js';
import { standIns } from '../stand-ins.js';
import { heldBy } from '../values/changes.js';
import { kindOf } from '../values/kinds.js';
import type { LinkRole } from '../values/linker.js';
import { forms } from '../values/objects/forms.js';
import { storeOf } from '../values/objects/privates.js';
import { ImportedSymbols } from '../values/imported-symbols.js';
import { withSymbolNames } from '../values/symbols.js';
import { addNative, addText } from './functions.js';
import { type CaptureGraph, type CaptureNode, OverBudget, type Strategy } from './graph.js';
import { addConstructed, addFields, addMembers, include } from './include.js';
import { isNamespace, usedMembers } from './members.js';
import { findKnown, urlOf } from './origin.js';
import { hasPrivateNames, openPrivates } from './privates.js';
import { addProperties, isContainer } from './properties.js';
import { type CaptureRoute, refuse, toMember } from './route.js';

/** What an {@link ImportStrategy} goes by. */
export interface ImportSetting {
  readonly importer: ModuleImporter;
  readonly state: ModuleState;
  /** The modules in which the callbacks were written. */
  readonly homes: readonly string[];
  /** Why a copy has failed, or modules could not be imported. That may be why something is left out. */
  readonly obstacles: readonly Error[];
}

/**
 * Refers to all that surveyed modules hold, and copies the rest. What cannot be copied is left out,
 * and a worker that touches it hands its items back.
 */
export class ImportStrategy implements Strategy {
  readonly symbols: ImportedSymbols;
  /** The modules that must be surveyed before the graph is of any use. */
  readonly wanted: string[] = [];
  /** The objects that workers get copies of. */
  readonly copied = new Set<object>();
  readonly weakCollections: object[];
  readonly signals: AbortSignal[] = [];
  /** Classes that cross as text, since only their own code can give a copy its private members. */
  readonly twins = new Set<object>();
  /** Whether a call on a worker could be felt on another thread. */
  reachesOtherThreads = false;
  /** Whether another survey can still be made. */
  mayWant = true;
  /** How many more objects it may copy. */
  budgetObjects = Infinity;
  deadline = Infinity;
  /** Whether it is adding what a module's state holds, which is often no more than a cache. */
  isInState = false;
  #added = 0;
  #untriedTables: WeakSet<object>[] = [];
  /** While another survey may be needed, the first part of large data is enough to find out. */
  #longestWalk = 1000;
  readonly #unwalked: [queue: object[], route: CaptureRoute][] = [];
  readonly #copiedInOrder: object[] = [];
  /** The classes whose instances can be copied. */
  readonly #classes = new Map<object, CaptureNode>();
  readonly #include = (value: unknown, route: CaptureRoute, usage?: Usage): void =>
    include(this.graph, value, route, usage);

  constructor(
    private readonly graph: CaptureGraph,
    private readonly setting: ImportSetting,
  ) {
    this.symbols = new ImportedSymbols(setting.state);
    this.weakCollections = [...setting.state.weakCollections];
  }

  add(value: unknown, route: CaptureRoute, usage: Usage | undefined, copy: () => void): void {
    if (!isObject(value)) return withSymbolNames(this.symbols, copy);
    if (standIns.has(value)) return ((this.reachesOtherThreads = true), copy());
    this.#orLeaveOut(value, route, () => {
      // Only a rebuilt class lets a rebuilt arrow function name its private members.
      const namesPrivates = [...(usage?.members.keys() ?? [])].some((key) => key.startsWith('#'));
      if (!namesPrivates && this.#addReference(value, route)) return;
      if (usage && typeof value === 'object' && this.#addUsedPart(value, route, usage)) return;
      if (!this.#addPart(value, route)) this.#addData(value, route);
    });
  }

  isOpaque(value: object): boolean {
    const node = this.graph.nodeOf(value);
    return node ? !node.members : this.setting.state.referenceTo(value) !== undefined;
  }

  /** Notes the objects of the first items. A table that has one of them is tried by the rehearsal. */
  noteSampled(objects: readonly object[]): void {
    const tables = this.weakCollections as WeakSet<object>[];
    this.#untriedTables = tables.filter((table) => !objects.some((object) => table.has(object)));
  }

  /** Throws if a weak collection knows something of an item's object, which its copy would lack. */
  checkItem(object: object): void {
    if (this.copied.has(object) || !this.#untriedTables.some((table) => table.has(object))) return;
    throw new TransferError(
      'A WeakMap or a WeakSet has an entry for an item, or for a part of it, which a copy would lack. Put that value in the item.',
    );
  }

  link(value: object, route: CaptureRoute, role: LinkRole): Link | undefined {
    const { graph } = this;
    if (role === 'class' && !this.#addClass(value, route)) return undefined;
    if (!graph.hasWhole(value) || !graph.nodeOf(value)) this.#addInside(value, route);
    const node = graph.nodeOf(value);
    if (!node || node.members) return undefined;
    node.hasIdentity = true;
    return { part: node.index };
  }

  /** Whether a function is the program's own, and not a dependency's. */
  isOwn(fn: object): boolean {
    const url = isNative(sourceOf(fn)) ? undefined : urlOf(this.graph, fn);
    return url !== undefined && this.setting.importer.isOwn(url, this.setting.homes);
  }

  /** Adds a stand-in for `value`, under `key`. */
  leaveOut(value: unknown, route: CaptureRoute, problem: string, key = value): void {
    const message = [problem, ...this.setting.obstacles.map((each) => each.message)].join(
      '\nAlso: ',
    );
    const type = proxyTypeOf(value);
    this.graph.add(key, route, () => ({ kind: 'absent', message, type })).isAbsent = true;
  }

  /** Takes back what `grow` has added and wanted, if it throws. */
  atomically(grow: () => void): void {
    const [wanted, copied] = [this.wanted.length, this.#copiedInOrder.length];
    try {
      this.graph.atomically(grow);
    } catch (error) {
      this.wanted.length = wanted;
      for (const object of this.#copiedInOrder.splice(copied)) this.copied.delete(object);
      throw error;
    }
  }

  #orLeaveOut(value: object, route: CaptureRoute, grow: () => void): void {
    try {
      this.atomically(grow);
    } catch (error) {
      // A run can do without anything but its callbacks.
      if (!(error instanceof CaptureError) || route.name === '') throw error;
      this.leaveOut(value, route, error.message);
    }
  }

  #addReference(value: object, route: CaptureRoute): boolean {
    const { graph, setting } = this;
    if (this.twins.has(value)) return false;
    const reference = findKnown(graph, value, false) ?? setting.state.referenceTo(value);
    if (reference) return !!graph.addReference(value, route, reference);
    const module = setting.state.moduleOf(value);
    return (
      !!module &&
      (this.#want(value, module.module!, route) || !!graph.addReference(value, route, module))
    );
  }

  /** Has the module surveyed first, if it can be. A cache is not worth another survey of a dependency. */
  #want(value: object, url: string, route: CaptureRoute): boolean {
    const { importer, homes } = this.setting;
    if (!this.mayWant || !importer.needsSurvey(url)) return false;
    if (this.isInState && !importer.isOwn(url, homes) && this.setting.state.moduleOf(value))
      return false;
    this.wanted.push(url);
    this.graph.addReference(value, route, { from: 'a module that is not surveyed', path: [] });
    return true;
  }

  #addUsedPart(object: object, route: CaptureRoute, usage: Usage): boolean {
    const { graph } = this;
    if (graph.cache.reader.isProxy?.(object)) return false;
    const members = usedMembers(graph, object, usage);
    if (members) return (addMembers(graph, object, route, members), true);
    const { type } = kindOf(prototypeOf(object));
    const isOwnInstance = type && !usage.isWhole && this.isOwn(type) && this.#addClass(type, route);
    return !!isOwnInstance && addFields(graph, object, route, usage, type);
  }

  /** Adds what the codec cannot copy as a part of its own. False for plain data. */
  #addPart(value: object, route: CaptureRoute): boolean {
    const { graph } = this;
    const { reader } = graph.cache;
    if (++this.#added % 64 === 0 && performance.now() > this.deadline) throw new OverBudget();
    const addHolding = (held: readonly unknown[], describe: () => Part): true => {
      graph.add(value, route, describe);
      for (const part of held) graph.nest(() => this.#include(part, route));
      return true;
    };
    if (reader.isProxy?.(value)) {
      const parts = reader.partsOfProxy?.(value) ?? this.#refuse(route, 'a Proxy');
      const type = proxyTypeOf(value);
      return addHolding(parts, () => ({ kind: 'proxy', slots: parts.map(graph.slotOf), type }));
    }
    if (typeof value === 'function') return (this.#addFunction(value, route), true);
    const { family, base, type } = kindOf(prototypeOf(value));
    if (family === 'binary' || family === 'clone') {
      if (isSharedMemory(value) || base === 'WebAssembly.Memory') this.#noteSharedMemory(route);
      return false;
    }
    if (family === 'form' && type && !this.#addClass(type, route))
      this.#refuse(route, `an instance of ${nameOf(type)}`);
    const hasPrivates = !!type && base !== 'Object' && classesOf(prototypeOf(value)).some(storeOf);
    const hasCode = isContainer(base) && (hasPrivates || hasGetter(value) || isNamespace(value));
    if (family === 'form' && !isOfItsType(value, base)) this.#refuse(route, `a prototype`);
    if (family === 'form' && !hasCode) return false;
    if (hasCode || (base === 'Object' && this.#isOfProgram(prototypeOf(value)))) {
      this.#noteCopied(value);
      return (addProperties(graph, value, route, this.#include), true);
    }
    if (isWeak(value)) {
      this.weakCollections.push(value);
      return addHolding([], () => ({ kind: 'weak', isMap: 'get' in value, slots: [] }));
    }
    const settled = base === 'Promise' ? reader.resultOfPromise?.(value) : undefined;
    if (settled)
      return addHolding([settled.value], () => ({
        kind: 'promise',
        slots: [graph.slotOf(settled.value)],
      }));
    const signal = value instanceof AbortController ? value.signal : value;
    if (signal instanceof AbortSignal && !signal.aborted) {
      this.signals.push(signal);
      return addHolding([], () => ({ kind: 'abortable', isController: signal !== value }));
    }
    return addConstructed(graph, value, route) || this.#refuse(route, `a ${tagOf(value)}`);
  }

  /** Node's own is left out, such as that behind a `process.chdir` which a package has wrapped. */
  #noteSharedMemory(route: CaptureRoute): void {
    const isNodes = route.origin && urlOf(this.graph, route.origin.user)?.startsWith('node:');
    if (isNodes) this.#refuse(route, "Node's own memory");
    this.reachesOtherThreads = true;
  }

  #addFunction(fn: object, route: CaptureRoute): void {
    const { graph } = this;
    if (isNative(sourceOf(fn))) {
      if (!graph.snapshot.environmentOf(fn)?.bound) this.#refuse(route, 'a native function');
      return void addNative(graph, fn, route, this.#include);
    }
    const url = urlOf(graph, fn);
    const builtin = url?.startsWith('node:') ? graph.cache.modules?.search(fn, url) : undefined;
    if (builtin && 'from' in builtin) return void graph.addReference(fn, route, builtin);
    if (url !== undefined && !this.twins.has(fn) && this.#want(fn, url, route)) return;
    const { length } = graph.doubts;
    const node = addText(graph, fn, route, this.#include);
    // It may be held by data, and never be called.
    if (graph.doubts.length > length && route.name !== '')
      throw graph.doubts.splice(length)[0]!.error;
    if (url !== undefined && !this.isOwn(fn)) node.isForeign = true;
  }

  /** Adds the class of an instance. False if a copy of the instance would lack something. */
  #addClass(type: object, route: CaptureRoute): boolean {
    const { graph } = this;
    const added = this.#classes.get(type);
    if (added && added === graph.nodeOf(type)) return true;
    const prototype = ownValue(type, 'prototype') as object;
    if (!this.#isOfProgram(prototype)) return false;
    const classes = classesOf(prototype);
    const keepers = classes.filter((each) => hasPrivateNames(graph, each));
    if (keepers.length > 0 && !isContainer(kindOf(prototype).base)) return false;
    const at = { ...toMember(route, 'constructor'), name: nameOf(type) || 'its class' };
    for (const keeper of keepers) openPrivates(graph, keeper);
    for (const twin of classes.slice(0, classes.indexOf(keepers.at(-1)!) + 1).reverse()) {
      this.twins.add(twin);
      // The new node takes the place of the reference, wherever that was used.
      if (graph.nodeOf(twin)?.reference) this.#addFunction(twin, at);
    }
    this.#include(type, at);
    const node = graph.nodeOf(type)!;
    node.hasIdentity = true;
    if (node.isAbsent || !keepers.every(storeOf)) return false;
    return !!this.#classes.set(type, node);
  }

  /** Whether no class of the runtime, which may keep state out of sight, is on a prototype's chain. */
  #isOfProgram(prototype: object | null): boolean {
    return classesOf(prototype).every((type) => {
      const own = kindOf(ownValue(type, 'prototype') as object);
      if (!own.type) return own.family === 'form';
      if (own.base.endsWith('Error') || (this.setting.state.referenceTo(type) && this.isOwn(type)))
        return true;
      const url = isNative(sourceOf(type)) ? 'node:' : urlOf(this.graph, type);
      return !url?.startsWith('node:') || url === 'node:events';
    });
  }

  /** Adds the rest of what is inside large data, and from now on all of any. */
  finishData(): void {
    this.#longestWalk = Infinity;
    for (const [queue, route] of this.#unwalked.splice(0)) this.#walk(queue, route);
  }

  #addData(root: object, route: CaptureRoute): void {
    this.graph.addDatum(root, route);
    if (this.copied.has(root)) return;
    this.#noteCopied(root);
    const name = `a part of ${route.name.replace(/^a part of /, '')}`;
    this.#walk([root], { ...route, origin: undefined, name });
  }

  /** Adds what is inside the objects of `queue`. */
  #walk(queue: object[], route: CaptureRoute): void {
    for (const [at, object] of queue.entries()) {
      if (--this.budgetObjects < 0) throw new OverBudget();
      if (at === this.#longestWalk) return void this.#unwalked.push([queue.slice(at), route]);
      for (const part of heldBy(object)) {
        if (!isObject(part) || this.copied.has(part) || this.#isIncluded(part)) continue;
        if (this.#addInside(part, route)) continue;
        this.#noteCopied(part);
        queue.push(part);
      }
    }
  }

  #noteCopied(object: object): void {
    if (this.copied.size < this.copied.add(object).size) this.#copiedInOrder.push(object);
  }

  #isIncluded(value: object): boolean {
    return this.graph.nodeOf(value) !== undefined && this.graph.hasWhole(value);
  }

  /** Adds an object that data holds. False if the codec copies it. */
  #addInside(value: object, route: CaptureRoute): boolean {
    if (standIns.has(value)) return (this.#include(value, route), true);
    let isPart = true;
    this.#orLeaveOut(value, route, () => {
      isPart = this.#addReference(value, route) || this.#addPart(value, route);
    });
    return isPart;
  }

  #refuse(route: CaptureRoute, what: string): never {
    throw refuse(
      route,
      `${route.name || 'it'} is ${what}, which cannot be copied. ${BOUNDARY_FIX}`,
    );
  }
}

/** False for an object that only inherits from a built-in type, as the prototype of a subclass does. */
function isOfItsType(object: object, base: string): boolean {
  try {
    return !!forms.get(base)!.seed(object as never);
  } catch {
    return false;
  }
}

export const BOUNDARY_FIX = 'Make it in a module, and load that with using(() => import(…)).';
