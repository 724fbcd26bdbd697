import type { Place, Step } from '../analysis/types.js';
import type { CaptureGraph } from '../capture/graph.js';
import type { CaptureRoute } from '../capture/route.js';
import { isUserGlobal } from '../references/globals.js';
import { isObject, nameOf, ownValue } from '../reflect.js';
import type { AccessLog } from './access-log.js';
import { classOf, noteUse, rootedAt, stepInto, type Target } from './targets.js';

/** One call that the callbacks may make, with what is known of its receiver and arguments. */
export interface CallFrame {
  readonly fn: object;
  /** The function whose variables it has: itself, or the class of a method. */
  readonly scope: object;
  readonly receiver: Target | undefined;
  readonly args: readonly (Target | undefined)[];
  readonly route: CaptureRoute;
  /** `inline` is a callback's own text. `maybe` might never run, so it can only excuse a write. */
  readonly role: 'inline' | 'helper' | 'maybe';
}

export function areAlike(a: CallFrame, b: CallFrame): boolean {
  const same = (x: Target | undefined, y: Target | undefined): boolean =>
    x?.origin === y?.origin && x?.chain.at(-1) === y?.chain.at(-1);
  const [fewer, more] = a.args.length < b.args.length ? [a.args, b.args] : [b.args, a.args];
  return (
    a.role === b.role && same(a.receiver, b.receiver) && more.every((arg, i) => same(arg, fewer[i]))
  );
}

/** Finds what the places in a function's text are in one frame. */
export class Resolver {
  private readonly entered = new Set<object>();

  constructor(
    private readonly log: AccessLog,
    private readonly graph: CaptureGraph,
    /** Hears of a step into an item that runs a getter or a setter. */
    private readonly onItemGetter: (holder: Target, key: string, frame: CallFrame) => void,
  ) {}

  resolve({ root, path }: Place, frame: CallFrame, isWrite = false): Target | undefined {
    const { log } = this;
    let target = this.resolveRoot(root, frame);
    for (const [i, step] of path.entries()) {
      if (!target) break;
      if (target.value === globalThis && typeof step === 'string' && isUserGlobal(step)) {
        target = rootedAt(log, globalThis, step);
      }
      const isLast = i === path.length - 1;
      // The sample matters only if it is what is written to.
      const isCall = typeof step !== 'string' && step.via === 'call';
      const next: Target | undefined = isCall
        ? this.resultOf(target, path[i - 1], this.resolveAll(step.args, frame), frame)
        : stepInto(log, target, step, isWrite && !isLast);
      if (!next && !(isWrite && isLast)) noteUse(log, target, 'read');
      if (!next && target.origin === 'item' && typeof step === 'string')
        this.onItemGetter(target, step, frame);
      target = next;
    }
    return target;
  }

  /** In `x = f(x)`, a call's result is among its own arguments. */
  private resolveAll(args: readonly (Place | undefined)[], frame: CallFrame): CallFrame['args'] {
    if (this.entered.has(args)) return [];
    this.entered.add(args);
    const targets = args.map((arg) => arg && this.resolve(arg, frame));
    this.entered.delete(args);
    return targets;
  }

  /** What a call of one of the application's functions gives, if that is captured or is in the item. */
  private resultOf(
    callee: Target,
    key: Step | undefined,
    args: CallFrame['args'],
    outer: CallFrame,
  ): Target | undefined {
    const { value: fn, holder } = callee;
    if (typeof fn !== 'function' || this.entered.has(fn)) return undefined;
    const scope = this.graph.nodeOf(fn)
      ? fn
      : typeof key === 'string'
        ? classOf(holder, key)
        : undefined;
    if (!scope || this.graph.nodeOf(scope)?.isForeign !== undefined || !this.graph.nodeOf(scope))
      return undefined;
    const receiver = isObject(holder)
      ? {
          ...callee,
          value: holder,
          chain: callee.chain.slice(0, -1),
          depth: (callee.depth ?? 1) - 1,
        }
      : undefined;
    const frame: CallFrame = { ...outer, fn, scope, receiver, args };
    this.entered.add(fn);
    const results = (this.graph.cache.textOf(fn).analysis?.returns ?? []).flatMap(
      ({ place, how }) => (how === 'itself' && this.resolve(place, frame)) || [],
    );
    this.entered.delete(fn);
    const result = results.find(
      ({ origin, value }) => origin === 'item' || (origin === 'capture' && isObject(value)),
    );
    return result && { ...result, isReturned: true };
  }

  /** The object that has the place as a property or element. */
  holderOf({ root, path }: Place, frame: CallFrame): Target | undefined {
    return path.length > 0 ? this.resolve({ root, path: path.slice(0, -1) }, frame) : undefined;
  }

  private resolveRoot(
    root: Place['root'],
    { scope, receiver, args }: CallFrame,
  ): Target | undefined {
    if (root === null) return receiver;
    if (typeof root === 'number') return args[root];
    const { log } = this;
    const variable = this.graph.snapshot.lookUp(scope, root);
    if (variable) {
      const chain = [log.record(variable, '')];
      return { value: variable.value, chain, origin: 'capture', name: root, start: variable.value };
    }
    if (root === nameOf(scope)) return rootedAt(log, scope, root);
    const value = ownValue(globalThis, root);
    if (root in globalThis) return { value, chain: [], origin: 'global', name: root };
    // Sloppy code makes a global by assigning to it.
    return { value, chain: [log.record(globalThis, root)], origin: 'capture', name: root };
  }
}
