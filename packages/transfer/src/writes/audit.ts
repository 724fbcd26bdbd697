import type { Access } from '../analysis/types.js';
import type { CaptureGraph, CaptureNode } from '../capture/graph.js';
import { refuse, routeFrom, toVariable } from '../capture/route.js';
import { doubtEnvironment } from '../capture/thread-differences.js';
import { type CaptureError, refuseAtCall, refuseFinally } from '../errors.js';
import { isNative, isObject, isSharedMemory, nameOf, ownValue, prototypeOf } from '../reflect.js';
import { sourceOf } from '../reflect.js';
import { standIns } from '../stand-ins.js';
import type { Callback, ItemWrites } from '../types.js';
import { explainLostWrite } from './advice.js';
import { Effects } from './effects.js';
import { areAlike, type CallFrame, Resolver } from './frames.js';
import { AccessLog } from './access-log.js';
import { isPlainWrite, type LocalWrite } from './local-writes.js';
import { isCollection, isPureGlobal, onlyReads, writesFirstArgument } from './methods.js';
import { isInModule, isReadOnly } from './proof.js';
import {
  classOf,
  findProperty,
  functionsIn,
  isLength,
  noteUse,
  rootedAt,
  sampleOf,
  type Target,
} from './targets.js';

type Call = Pick<CallFrame, 'args' | 'route' | 'role'> & Partial<CallFrame>;

interface ForeignCall {
  readonly callee: Target | undefined;
  readonly holder: Target | undefined;
  readonly method: string | undefined;
  readonly args: CallFrame['args'];
}

const MOST_FRAMES_OF_A_FUNCTION = 8;
const MOST_LISTED = 8;
const isPrimitive = (value: unknown): boolean => value !== undefined && !isObject(value);

const PLAIN_CALL = {
  kind: 'call',
  args: [],
  storesResult: false,
  storesConstant: false,
  isLazy: false,
  end: 0,
  carriesOver: false,
  isConditional: false,
  isInLoop: false,
  isDropped: true,
  literals: undefined,
  isSuper: false,
  isInMethod: false,
} as const;

/** Code that was not read may change whatever it is handed. */
export const UNKNOWN_WRITES: ItemWrites = { depth: 0, isCertain: false };

/** The writes that are not lost. */
export interface Writes {
  /** The captured objects that they change. */
  readonly changed: ReadonlySet<unknown>;
  readonly itemWrites: ReadonlyMap<Callback, ItemWrites>;
  /** Those that look like a helper's own business, and that a later item may see all the same. */
  findLasting(): LocalWrite[];
}

export interface AuditOptions {
  /** Accepts the functions whose text is read, beside those that cross as text. */
  readonly reads?: (fn: object) => boolean;
  readonly isUnordered?: boolean | undefined;
  /** Accepts the lost writes that the run will look out for instead. */
  readonly excuses?: (write: LocalWrite) => boolean;
}

/**
 * Throws for the first write by the callbacks, or by helpers they call, that workers would lose. One
 * that is found only through a function's result is a doubt of the graph instead.
 */
export function auditWrites(
  graph: CaptureGraph,
  callbacks: readonly Callback[],
  sampleItem: unknown,
  options: AuditOptions,
): Writes | undefined {
  const { reads } = options;
  const isProved = isReadOnly(graph, callbacks);
  // Most callbacks only read, which their texts alone can tell.
  if (!reads && isProved && !graph.nodes.some(mayWrite)) return undefined;
  const audit = new Audit(graph, reads);
  audit.mayChangeAny = !isProved;
  audit.enterCallbacks(callbacks, sampleItem);
  for (const { value, route } of graph.nodes) {
    for (const fn of standIns.get(value as object)?.functions ?? []) {
      audit.enter(fn, { args: [], route, role: 'helper' });
    }
  }
  audit.conclude(options);
  audit.checkLaterItems(callbacks);
  const { changed, itemWrites } = audit.effects;
  return {
    changed: new Set(changed),
    itemWrites: new Map(itemWrites),
    findLasting: () => audit.findLasting(),
  };
}

/** Methods are not nodes, so a class may do anything. So may a bound function. */
function mayWrite(node: CaptureNode): boolean {
  const { analysis, value, isForeign } = node;
  if (!analysis) return isForeign ? isInModule(node) : typeof value === 'function';
  return analysis.shape !== undefined || analysis.accesses.some(mayWriteIn);
}

export function mayWriteIn({ kind, isDropped, place: { root, path } }: Access): boolean {
  if (kind !== 'call') return kind !== 'read' && kind !== 'test' && kind !== 'new';
  return (path.length > 0 || isDropped) && root !== 'Math';
}

export function refusalOf({ access, target, route, isInline }: LocalWrite): CaptureError {
  return refuse(toVariable(route, target.name), explainLostWrite(access, target, !isInline));
}

/** Follows the calls that the callbacks may make, with the values that they capture. */
export class Audit {
  private readonly log = new AccessLog();
  private readonly frames = new Map<object, CallFrame[]>();
  private readonly resolver: Resolver;
  readonly effects: Effects;
  /** Whether some code may change what it has not made. An item that is put anywhere may get to that. */
  mayChangeAny = false;

  constructor(
    private readonly graph: CaptureGraph,
    private readonly reads?: (fn: object) => boolean,
  ) {
    this.resolver = new Resolver(this.log, graph, (...step) => this.callGetter(...step));
    this.effects = new Effects(this.log, graph.cache);
  }

  enterCallbacks(callbacks: readonly Callback[], sampleItem: unknown): void {
    for (const callback of callbacks) {
      const { fn, takesItem } = callback;
      const item: Target = {
        value: sampleItem,
        chain: [],
        origin: 'item',
        name: 'the item',
        depth: 0,
      };
      const role = nameOf(fn) === '' ? 'inline' : 'helper';
      const call = { args: takesItem ? [item] : [], route: routeFrom(callback), role } as const;
      const isRead = this.enter(fn, call) || isNative(sourceOf(fn));
      if (takesItem && !isRead) this.effects.writeItem(Infinity, false, call);
    }
  }

  /** Gives false if the function's text is not the user's. */
  enter(fn: object, call: Call): boolean {
    const { graph } = this;
    let scope = graph.nodeOf(fn) ? fn : (call.scope ?? fn);
    const node = graph.nodeOf(scope);
    if (!node || node.isForeign) {
      if (!this.reads?.(fn)) return false;
      scope = fn;
    }
    const { analysis } = graph.cache.textOf(fn);
    if (!analysis) return this.enterBound(fn, call);
    const receiver = analysis.shape ? rootedAt(this.log, fn, nameOf(fn)) : call.receiver;
    const frame: CallFrame = { ...call, fn, scope, receiver };
    const earlier = this.frames.get(fn) ?? [];
    if (earlier.length >= MOST_FRAMES_OF_A_FUNCTION || earlier.some((f) => areAlike(f, frame))) {
      return true;
    }
    this.frames.set(fn, [...earlier, frame]);
    for (const access of analysis.accesses) {
      this.visit(access, access.isInMethod ? { ...frame, role: 'maybe' } : frame);
    }
    const parent = analysis.shape?.parent && prototypeOf(fn);
    if (parent) this.enter(parent, { args: [], route: call.route, role: call.role });
    return true;
  }

  /** The writes that a later item may see, also by functions that are passed around and were not followed. */
  findLasting(): LocalWrite[] {
    for (const { value, route, analysis, escapes } of this.graph.nodes) {
      if (analysis && !analysis.shape && escapes && !this.frames.has(value as object))
        this.enter(value as object, { args: [], route, role: 'helper' });
    }
    return this.effects.allLasting();
  }

  conclude({ excuses, isUnordered }: AuditOptions): void {
    if (this.effects.allLost().length === 0) return;
    // A function that is called in a way that cannot be followed may be the one that reads.
    for (const { value, route, analysis } of this.graph.nodes) {
      if (analysis && !this.frames.has(value as object)) {
        this.enter(value as object, { args: [], route, role: 'maybe' });
      }
    }
    const [lost, ...others] = this.effects.allLost().filter((write) => !excuses?.(write));
    if (!lost) return;
    const error = refusalOf(lost);
    // Each variable is named once, so that a warning lists all that is to be mended.
    const byName = new Map(others.reverse().map((other) => [other.target.name, other]));
    byName.delete(lost.target.name);
    for (const { access, target } of [...byName.values()].slice(-MOST_LISTED).reverse())
      error.message += `\nAlso: \`${access.text}\` changes the captured variable \`${target.name}\`.`;
    if (lost.target.isReturned) return void this.graph.doubts.push({ error, isKnown: true });
    if (lost.isInline && isPlainWrite(lost)) throw refuseAtCall(error);
    // Where writes have no order, imports can wait to see whether any item makes this one.
    throw isUnordered ? error : refuseFinally(error);
  }

  /** A callback's item may be a captured object that an earlier one returned, and not the source's. */
  checkLaterItems(callbacks: readonly Callback[]): void {
    const writer = callbacks.find((callback) => this.effects.itemWrites.get(callback)?.isCertain);
    for (const callback of writer ? callbacks : []) {
      const [frame] = (callback !== writer && this.frames.get(callback.fn)) || [];
      for (const { place, how } of (frame &&
        this.graph.cache.textOf(callback.fn).analysis?.returns) ||
        []) {
        const { origin, value, name } = this.resolver.resolve(place, frame!, true) ?? {};
        const object = how === 'searched' && isObject(value) ? sampleOf(value, true) : value;
        if (
          origin !== 'capture' ||
          typeof object !== 'object' ||
          object === null ||
          isSharedMemory(object)
        )
          continue;
        const problem = `it changes its item, which ${callback.method}() may have taken from the captured variable \`${name}\`, and each thread would change only its own copy. Make those objects the source of the pipeline, or return new ones.`;
        this.graph.doubts.push({ error: refuse(routeFrom(writer!), problem), isKnown: true });
      }
    }
  }

  private enterBound(fn: object, call: Call): boolean {
    const bound = this.graph.snapshot.environmentOf(fn)?.bound;
    if (!bound) return false;
    const { target, receiver, args } = bound;
    const root = (value: unknown) =>
      isObject(value) ? rootedAt(this.log, value, 'this') : undefined;
    const frame: CallFrame = {
      fn: target,
      scope: classOf(receiver, nameOf(target)) ?? target,
      receiver: root(receiver),
      args: [...args.map(root), ...call.args],
      route: call.route,
      role: call.role === 'inline' ? 'helper' : call.role,
    };
    if (this.enter(target, frame)) return true;
    // As in `results.push.bind(results)`.
    const place = { root: null, path: [nameOf(target)] };
    this.visit({ ...PLAIN_CALL, place, text: `${nameOf(target)}()` }, frame);
    return false;
  }

  private follow(
    callee: Target | undefined,
    frame: CallFrame,
    call: Partial<CallFrame> = {},
  ): boolean {
    if (typeof callee?.value !== 'function') return false;
    const route = toVariable(frame.route, nameOf(callee.value) || callee.name);
    const role = frame.role === 'maybe' ? 'maybe' : 'helper';
    return this.enter(callee.value, { args: [], route, role, ...call });
  }

  private visit(access: Access, frame: CallFrame): void {
    const { kind, place } = access;
    if (kind === 'call' || kind === 'new') return this.call(access, frame);
    const isWrite = kind !== 'read' && kind !== 'test';
    const target = this.resolver.resolve(place, frame, isWrite);
    if (isWrite) {
      if (place.root === 'process' && place.path[0] === 'env' && frame.role !== 'maybe')
        doubtEnvironment(this.graph, access.text, frame.route);
      if (target) this.effects.assign(access, target, frame);
      else this.callSetter(access, frame);
    } else if (target) {
      if (target.origin === 'item' && !isPrimitive(target.value) && this.mayChangeAny)
        this.effects.writeItem(Infinity, false, frame);
      noteUse(this.log, target, isLength(target.holder, place.path.at(-1)) ? 'test' : kind);
    }
  }

  /** A getter may fill a field in, or count. */
  private callGetter({ value }: Target, key: string, frame: CallFrame): void {
    const getter = isObject(value) ? findProperty(value, key)?.get : undefined;
    if (!getter || isNative(sourceOf(getter))) return;
    const { others = true, otherMethods } = this.graph.cache.textOf(getter).analysis?.changes ?? {};
    if (others || otherMethods?.size) this.effects.writeItem(Infinity, false, frame);
  }

  private callSetter({ place }: Access, frame: CallFrame): void {
    const key = place.path.at(-1);
    const receiver = this.resolver.holderOf(place, frame);
    // Such as the state of using().
    if (!receiver && typeof place.root === 'number' && place.path.length > 0)
      this.effects.noteExternalEffect(frame);
    if (typeof key !== 'string' || !isObject(receiver?.value)) return;
    const setter = { ...receiver, value: findProperty(receiver.value, key)?.set };
    this.follow(setter, frame, { receiver, scope: classOf(receiver.value, key) ?? frame.scope });
  }

  private call(access: Access, frame: CallFrame): void {
    const { resolver } = this;
    const last = access.place.path.at(-1);
    const method = typeof last === 'string' ? last : undefined;
    const holder = resolver.holderOf(access.place, frame);
    const args = access.args.map((place) => place && resolver.resolve(place, frame));
    let callee = resolver.resolve(access.place, frame);
    let owner = holder?.value;
    if (access.isSuper && callee && method !== undefined) {
      owner = prototypeOf(ownValue(frame.scope, 'prototype') ?? {});
      callee = { ...callee, value: owner && findProperty(owner, method)?.value };
    }
    const receiver = access.kind === 'new' ? undefined : holder;
    if (holder && method === undefined) {
      for (const value of functionsIn(owner))
        this.follow({ ...holder, value }, frame, { args, receiver });
    }
    const scope = method === undefined ? undefined : classOf(owner, method);
    if (this.follow(callee, frame, { args, receiver, ...(scope && { scope }) })) {
      return noteUse(this.log, callee!, 'read');
    }
    if (typeof owner === 'function' && (method === 'call' || method === 'apply')) {
      const [first, ...rest] = args;
      const given = { receiver: first, args: method === 'call' ? rest : [] };
      if (this.follow(holder, frame, given) && method === 'call') return;
      // As in `out.push.apply(out, more)`.
      if (isCollection(first?.value)) {
        return this.callForeign(
          access,
          { callee: holder, holder: first, method: nameOf(owner), args: rest },
          frame,
        );
      }
    }
    if (callee && method === undefined) noteUse(this.log, callee, 'read');
    this.callForeign(access, { callee, holder, method, args }, frame);
  }

  /** Notes a call of a function that is built in, in a package, or unknown. */
  private callForeign(
    access: Access,
    { callee, holder, method, args }: ForeignCall,
    frame: CallFrame,
  ): void {
    const changesFirst = method !== undefined && writesFirstArgument(holder?.value, method);
    // Asking may index the built-in modules, which takes milliseconds.
    const reads = () => onlyReads(callee?.value, method, this.graph.cache);
    if (holder?.origin === 'item' && !isPrimitive(holder.value) && !reads().keepsReceiver)
      this.effects.writeItem(Infinity, false, frame);
    args.forEach((arg, i) => {
      if (!arg) return;
      if (changesFirst && i === 0) return this.effects.change(access, arg, frame);
      if (arg.origin === 'item' && !isPrimitive(arg.value) && !reads().keepsArguments)
        this.effects.writeItem(Infinity, false, frame);
      noteUse(this.log, arg, 'read');
      this.follow(arg, frame);
    });
    if (!isPureGlobal(access.place.root) && !isCollection(holder?.value))
      this.effects.noteExternalEffect(frame);
    if (holder && method !== undefined) this.effects.callMethod(access, holder, method, frame);
  }
}
