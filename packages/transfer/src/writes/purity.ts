import type { Access } from '../analysis/types.js';
import type { CaptureGraph } from '../capture/graph.js';
import { isNative, isObject, sourceOf } from '../reflect.js';
import type { Purity } from '../types.js';
import { effectOf, isCollection, isPureGlobal, writesFirstArgument } from './methods.js';
import { findProperty } from './targets.js';

const HAS_LOOP = /\b(for|while|do)\b/;
/** Among the pure globals' members, these give another answer each time. */
const VARIES = /^(Math\.random|Date(\.now)?)$/;

/** What the text of `fn`, and of the helpers that it calls, shows of its effects. */
export function purityOf(graph: CaptureGraph, fn: object): Purity {
  const isDone = new Map<object, boolean>();
  let isBounded = true;

  function isPure(helper: object): boolean {
    if (isDone.has(helper)) {
      isBounded &&= isDone.get(helper)!;
      return true;
    }
    const node = graph.nodeOf(helper);
    const { analysis } = node ?? {};
    if (!analysis) return node?.reference?.from === 'global' && isPureBuiltIn(node.reference.path);
    if (analysis.shape || /^async\b/.test(sourceOf(helper))) return false;
    isBounded &&= !HAS_LOOP.test(sourceOf(helper));
    isDone.set(helper, false);
    const isHarmless = analysis.accesses.every((access) => hasNoEffect(access, helper));
    isDone.set(helper, true);
    return isHarmless;
  }

  function hasNoEffect(
    { kind, place, args }: Pick<Access, 'kind' | 'place' | 'args'>,
    user: object,
  ): boolean {
    const { root, path } = place;
    const chain = typeof root === 'string' ? valuesAlong(user, root, path) : undefined;
    const value = chain?.at(-1);
    // A function that is passed on may be called.
    if (kind === 'read' || kind === 'test') return typeof value !== 'function' || isPure(value);
    if (kind !== 'call' && kind !== 'new') return false;
    const passed = args.filter((arg) => arg !== undefined);
    if (!passed.every((arg) => hasNoEffect({ kind: 'read', place: arg, args: [] }, user)))
      return false;
    const [method, holder] = [path.at(-1), chain?.at(-2)];
    if (typeof value === 'function' && !isNative(sourceOf(value))) return isPure(value);
    if (typeof root === 'string' && !chain) return isPureBuiltIn([root, ...path]);
    if (typeof method !== 'string') return typeof value === 'function' && isPure(value);
    if (!isObject(holder)) return method in String.prototype || method in Number.prototype;
    return isCollection(holder) && /^(read|test)$/.test(effectOf(holder, method));
  }

  /** The values on the way to a place, as far as they are known. Undefined for a global. */
  function valuesAlong(
    user: object,
    root: string,
    path: Access['place']['path'],
  ): unknown[] | undefined {
    const variable = graph.snapshot.lookUp(user, root);
    if (!variable && root in globalThis) return undefined;
    // A name that is no variable and no global is the function's own.
    const chain = [variable ? variable.value : user];
    for (const step of path) {
      const holder = chain.at(-1);
      const isNamed = isObject(holder) && typeof step === 'string';
      chain.push(
        isNamed
          ? (graph.nodeOf(holder)?.members?.get(step) ?? findProperty(holder, step)?.value)
          : undefined,
      );
    }
    return chain;
  }

  if (!isPure(fn)) return 'unknown';
  return isBounded ? 'bounded' : 'pure';
}

function isPureBuiltIn(path: readonly unknown[]): boolean {
  const [name, method] = path.map(String);
  const writes = name === 'Object' && writesFirstArgument(Object, method ?? '');
  return isPureGlobal(name) && !writes && !VARIES.test(path.join('.'));
}
