import type { Access, Place } from '../analysis/types.js';
import type { Graph, Node } from '../capture/graph.js';
import { refuse, startTrail, toVariable, type Trail } from '../capture/trail.js';
import { isUserGlobal } from '../references/globals.js';
import { isObject, nameOf, ownValue, prototypeOf } from '../reflect.js';
import type { Callback } from '../types.js';
import { explainLostWrite } from './advice.js';
import { ELEMENTS, Ledger } from './ledger.js';
import {
  effectOf,
  isCollection,
  isPureGlobal,
  isSharedMemory,
  resumesSearch,
  writesFirstArgument,
} from './methods.js';
import { accumulates, isLost, lastKey, type Suspect } from './suspects.js';
import { findProperty, functionsIn, isLength, stepInto, type Target } from './targets.js';

/** One call that the callbacks may make, with what is known of its receiver and arguments. */
interface Frame {
  readonly fn: object;
  /** The function whose variables it has: itself, or the class of a method. */
  readonly scope: object;
  readonly receiver: Target | undefined;
  readonly args: readonly (Target | undefined)[];
  readonly trail: Trail;
  /** `inline` is a callback's own text. `maybe` might never run, so it can only excuse a write. */
  readonly role: 'inline' | 'helper' | 'maybe';
}

const MOST_FRAMES_OF_A_FUNCTION = 8;
const PLAIN_CALL = {
  kind: 'call',
  args: [],
  storesResult: false,
  carriesOver: false,
  isConditional: false,
  isInLoop: false,
  isSuper: false,
  isInMethod: false,
} as const;

/** Throws for the first write by the callbacks, or by helpers they call, that workers would lose. */
export function auditWrites(graph: Graph, callbacks: readonly Callback[]): void {
  // Most callbacks only read, which their texts alone can tell.
  if (!graph.nodes.some(mayWrite)) return;
  const audit = new Audit(graph);
  for (const callback of callbacks) {
    const { fn, itemIsReadOnly } = callback;
    const item: Target = { value: undefined, chain: [], origin: 'item', name: 'the item' };
    const role = nameOf(fn) === '' ? 'inline' : 'helper';
    audit.enter(fn, { args: itemIsReadOnly ? [item] : [], trail: startTrail(callback), role });
  }
  audit.conclude();
}

/** Methods are not nodes, so a class may do anything. So may a bound function. */
function mayWrite({ analysis, value, isForeign }: Node): boolean {
  if (!analysis) return typeof value === 'function' && !isForeign;
  return (
    analysis.shape !== undefined ||
    analysis.accesses.some(({ kind, place: { root, path } }) => {
      if (kind !== 'call') return kind !== 'read' && kind !== 'test' && kind !== 'new';
      return path.length > 0 && root !== 'Math';
    })
  );
}

class Audit {
  private readonly ledger = new Ledger();
  private readonly frames = new Map<object, Frame[]>();
  private readonly suspects: Suspect[] = [];
  /** Uses of regular expressions that go on from their `lastIndex`. */
  private readonly searches: Suspect[] = [];
  private hasOutlet = false;

  constructor(private readonly graph: Graph) {}

  /** Follows a call. Gives false if the function's text is not the user's. */
  enter(fn: object, call: Pick<Frame, 'args' | 'trail' | 'role'> & Partial<Frame>): boolean {
    const { graph } = this;
    const scope = graph.nodeOf(fn) ? fn : (call.scope ?? fn);
    const node = graph.nodeOf(scope);
    if (!node || node.isForeign) return false;
    const { analysis } = graph.kit.textOf(fn);
    if (!analysis) return this.enterBound(fn, call);
    const receiver = analysis.shape ? this.rootedAt(fn, nameOf(fn)) : call.receiver;
    const frame: Frame = { ...call, fn, scope, receiver };
    const earlier = this.frames.get(fn) ?? [];
    if (earlier.length >= MOST_FRAMES_OF_A_FUNCTION || earlier.some((f) => areAlike(f, frame)))
      return true;
    this.frames.set(fn, [...earlier, frame]);
    for (const access of analysis.accesses) {
      this.visit(access, access.isInMethod ? { ...frame, role: 'maybe' } : frame);
    }
    const parent = analysis.shape?.parent && prototypeOf(fn);
    if (parent) this.enter(parent, { args: [], trail: call.trail, role: call.role });
    return true;
  }

  conclude(): void {
    const findLost = () =>
      this.suspects.find((suspect) => isLost(suspect, this.hasOutlet)) ??
      this.searches.find(({ target }) => !this.ledger.entry(target.value!, ELEMENTS).isRead);
    if (!findLost()) return;
    // A function that is called in a way that cannot be followed may be the one that reads.
    for (const { value, trail, analysis } of this.graph.nodes) {
      if (analysis && !this.frames.has(value as object)) {
        this.enter(value as object, { args: [], trail, role: 'maybe' });
      }
    }
    const lost = findLost();
    if (!lost) return;
    const { access, target, trail, isInline } = lost;
    throw refuse(toVariable(trail, target.name), explainLostWrite(access, target, !isInline));
  }

  private enterBound(fn: object, call: Pick<Frame, 'args' | 'trail' | 'role'>): boolean {
    const bound = this.graph.snapshot.environmentOf(fn)?.bound;
    if (!bound) return false;
    const { target, receiver, args } = bound;
    const root = (value: unknown) => (isObject(value) ? this.rootedAt(value, 'this') : undefined);
    const frame: Frame = {
      fn: target,
      scope: classOf(receiver, nameOf(target)) ?? target,
      receiver: root(receiver),
      args: [...args.map(root), ...call.args],
      trail: call.trail,
      role: call.role === 'inline' ? 'helper' : call.role,
    };
    if (this.enter(target, frame)) return true;
    // As in `results.push.bind(results)`.
    const place = { root: null, path: [nameOf(target)] };
    const text = `${nameOf(target)}()`;
    this.visit({ ...PLAIN_CALL, place, text }, frame);
    return false;
  }

  private rootedAt(value: object, name: string): Target {
    return { value, chain: [this.ledger.root(value)], origin: 'capture', name };
  }

  private visit(access: Access, frame: Frame): void {
    const { kind, place } = access;
    if (kind === 'call' || kind === 'new') return this.call(access, frame);
    const isWrite = kind !== 'read' && kind !== 'test';
    const target = this.resolve(place, frame, isWrite);
    if (!target) return isWrite ? this.callSetter(access, frame) : undefined;
    const last = place.path.at(-1);
    if (!isWrite) {
      return this.use(target, kind === 'test' || isLength(target.holder, last) ? 'test' : 'read');
    }
    if (last === 'lastIndex') return this.use({ ...target, value: target.holder }, 'read');
    // An element of an item may well be in shared memory.
    if (isSharedMemory(target.holder) || (target.origin === 'item' && typeof last !== 'string')) {
      this.hasOutlet = true;
      return;
    }
    const entry = target.chain.at(-1);
    const isWhole = entry && (entry.key !== ELEMENTS || isLength(target.holder, last));
    if (isWhole && !accumulates(access, target)) entry.isReset = true;
    this.write(access, target, frame);
  }

  private callSetter({ place: { root, path } }: Access, frame: Frame): void {
    const key = path.at(-1);
    const receiver = this.resolve({ root, path: path.slice(0, -1) }, frame, false);
    this.hasOutlet ||= !receiver && typeof root === 'number' && frame.role !== 'maybe';
    if (typeof key !== 'string' || !isObject(receiver?.value)) return;
    const setter = findProperty(receiver.value, key)?.set;
    const scope = classOf(receiver.value, key);
    if (setter) this.follow(setter, key, frame, { receiver, ...(scope && { scope }) });
  }

  private follow(fn: unknown, name: string, frame: Frame, call: Partial<Frame> = {}): boolean {
    if (typeof fn !== 'function') return false;
    const trail = toVariable(frame.trail, nameOf(fn) || name);
    const role = frame.role === 'maybe' ? 'maybe' : 'helper';
    return this.enter(fn, { args: [], trail, role, ...call });
  }

  private call(access: Access, frame: Frame): void {
    const { root, path } = access.place;
    const method = typeof path.at(-1) === 'string' ? (path.at(-1) as string) : undefined;
    const holder =
      path.length > 0 ? this.resolve({ root, path: path.slice(0, -1) }, frame, false) : undefined;
    const callee = this.resolve(access.place, frame, false);
    const args = access.args.map((place) => place && this.resolve(place, frame, false));
    const follow = (target: Target | undefined, call?: Partial<Frame>): boolean =>
      target !== undefined && this.follow(target.value, target.name, frame, call);

    const isIndexed = holder !== undefined && method === undefined;
    for (const fn of isIndexed ? functionsIn(holder.value) : []) {
      this.follow(fn, holder!.name, frame, { args, receiver: holder });
    }
    const owner = access.isSuper
      ? prototypeOf(ownValue(frame.scope, 'prototype') ?? {})
      : holder?.value;
    const scope = method === undefined ? undefined : classOf(owner, method);
    const inherited = access.isSuper && owner && method ? findProperty(owner, method) : undefined;
    const target = callee && inherited ? { ...callee, value: inherited.value as unknown } : callee;
    const receiver = access.kind === 'new' ? undefined : holder;
    if (follow(target, { args, receiver, ...(scope && { scope }) })) {
      return this.use(callee!, 'read');
    }
    if (method === 'call' && follow(holder, { receiver: args[0], args: args.slice(1) })) return;
    if (method === 'apply') follow(holder);
    const changesFirst = method !== undefined && writesFirstArgument(holder?.value, method);
    args.forEach((arg, i) => {
      if (!arg) return;
      if (changesFirst && i === 0) return this.change(access, arg, frame);
      this.use(arg, 'read');
      follow(arg);
    });
    const isBuiltIn =
      callee?.origin === 'global' ? isPureGlobal(callee.name) : isCollection(holder?.value);
    this.hasOutlet ||= !isBuiltIn && frame.role !== 'maybe';
    if (!holder || method === undefined) return callee && this.use(callee, 'read');
    if (resumesSearch(holder.value, method) && !access.isInLoop && frame.role !== 'maybe') {
      return void this.searches.push(this.suspect(access, holder, frame));
    }
    const effect = effectOf(holder.value, method);
    const elements = stepInto(this.ledger, holder, { via: 'index' }, false)!;
    if (effect === 'read') this.use(holder, 'read');
    else if (effect === 'test') this.use(elements, 'test');
    else {
      const entry = elements.chain.at(-1);
      if (entry && effect !== 'write') entry.isReset = true;
      if (effect === 'take') this.use(elements, 'read');
      this.change(access, holder, frame);
    }
  }

  /** Notes a change to the contents of an object. */
  private change(access: Access, object: Target, frame: Frame): void {
    const mayBeShared = object.value === undefined && access.place.root === 'Atomics';
    if (mayBeShared || isSharedMemory(object.value)) this.hasOutlet = true;
    else this.write(access, stepInto(this.ledger, object, { via: 'index' }, false)!, frame);
  }

  private write(access: Access, target: Target, frame: Frame): void {
    for (const entry of target.chain.slice(0, -1)) entry.isEntered = true;
    const entry = target.chain.at(-1);
    if (entry?.key === ELEMENTS && !access.isConditional && !accumulates(access, target)) {
      (entry.seeded ??= new Set()).add(lastKey(access));
    }
    if (target.origin !== 'global' && frame.role !== 'maybe') {
      this.suspects.push(this.suspect(access, target, frame));
    }
  }

  private suspect(access: Access, target: Target, { fn, trail, role }: Frame): Suspect {
    const dropsResult = typeof trail.subject !== 'string' && trail.subject.itemIsReadOnly === true;
    const isForEffect = dropsResult && this.graph.kit.textOf(fn).analysis?.isProcedure === true;
    return { access, target, trail, isInline: role === 'inline', isForEffect };
  }

  private use({ chain, value, origin }: Target, how: 'read' | 'test'): void {
    if (origin !== 'capture') return;
    for (const entry of chain.slice(0, -1)) entry.isEntered = true;
    chain.at(-1)![how === 'read' ? 'isRead' : 'isTested'] = true;
    if (how === 'read' && isObject(value)) this.ledger.entry(value, ELEMENTS).isRead = true;
  }

  private resolve({ root, path }: Place, frame: Frame, isWrite: boolean): Target | undefined {
    let target = this.resolveRoot(root, frame);
    for (const [i, step] of path.entries()) {
      if (target?.value === globalThis && typeof step === 'string' && isUserGlobal(step)) {
        target = this.rootedAt(globalThis, step);
      }
      // The sample matters only if it is what is written to.
      const next = target && stepInto(this.ledger, target, step, isWrite && i < path.length - 1);
      if (target && !next && !(isWrite && i === path.length - 1)) this.use(target, 'read');
      target = next;
    }
    return target;
  }

  private resolveRoot(root: Place['root'], { scope, receiver, args }: Frame): Target | undefined {
    if (root === null) return receiver;
    if (typeof root === 'number') return args[root];
    const variable = this.graph.snapshot.lookUp(scope, root);
    if (variable) {
      return {
        value: variable.value,
        chain: [this.ledger.entry(variable, '')],
        origin: 'capture',
        name: root,
      };
    }
    if (root === nameOf(scope)) return this.rootedAt(scope, root);
    const value = ownValue(globalThis, root);
    if (root in globalThis) return { value, chain: [], origin: 'global', name: root };
    // Sloppy code makes a global by assigning to it.
    return { value, chain: [this.ledger.entry(globalThis, root)], origin: 'capture', name: root };
  }
}

/** The class whose text has the method `key` of `holder`. */
function classOf(holder: unknown, key: string): object | undefined {
  const owner = isObject(holder) ? findProperty(holder, key)?.owner : undefined;
  const type = typeof owner === 'function' ? owner : owner && ownValue(owner, 'constructor');
  return typeof type === 'function' ? type : undefined;
}

function areAlike(a: Frame, b: Frame): boolean {
  const same = (x: Target | undefined, y: Target | undefined): boolean =>
    x?.origin === y?.origin && x?.chain.at(-1) === y?.chain.at(-1);
  const [fewer, more] = a.args.length < b.args.length ? [a.args, b.args] : [b.args, a.args];
  return (
    a.role === b.role && same(a.receiver, b.receiver) && more.every((arg, i) => same(arg, fewer[i]))
  );
}
