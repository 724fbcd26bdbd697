// A package's text is not followed as the application's is. These checks go by how the callbacks use it.
import type { Access } from '../analysis/types.js';
import type { CaptureGraph, CaptureNode } from '../capture/graph.js';
import { foreignUrlOf } from '../capture/origin.js';
import { refuse, toVariable } from '../capture/route.js';
import { isObject, isSharedMemory } from '../reflect.js';
import { REPLAYED, type SetUp } from '../set-up.js';
import { standIns } from '../stand-ins.js';
import { findProperty } from './targets.js';

const SEED_FIX =
  'Derive the value from the item or its index: seed a generator for each item, or use the index as the id.';
/** The `from` of references to the platform and to pariter. */
const OF_NO_PACKAGE = /^(global|library|builtin|context)$/;
const IS_RANDOM = /^_?(seed|p?rng|rand(om\w*)?)$/i;
const CHANGES =
  /^(merge|assign|extend|defaults|set|unset|update|put|add|append|insert|push|pull|remove|delete|fill)([A-Z]\w*)?$/;

/** A call by the application's code of a function that a package wrote. */
interface PackageCall {
  readonly access: Access;
  readonly node: CaptureNode;
  readonly name: string;
  readonly root: object;
  readonly path: readonly string[];
  readonly callee: object;
  /** Whether it is called on something that each thread has a copy of, and not on a package itself. */
  readonly isOnCopy: boolean;
  /** That copy, or else the package's module. */
  readonly owner: unknown;
}

/** Adds doubts, and calls for workers to try, where a package's state would differ between threads. */
export function checkPackageState(graph: CaptureGraph, setUp: SetUp | undefined): void {
  const calls = packageCalls(graph);
  for (const call of calls) {
    const { access, node, name, root, path } = call;
    const route = toVariable(node.route, name);
    const doubt = (problem: string): void =>
      void graph.doubts.push({ error: refuse(route, problem), isKnown: true });
    const advances = `\`${access.text}\` goes on from where its last call stopped, so its answer would depend on the thread. ${SEED_FIX}`;
    const { subject } = node.route;
    const isForEffect =
      node.route.name === '' && typeof subject !== 'string' && subject.dropsResult === true;
    if (access.isDropped || (isForEffect && changedBy(graph, call) !== undefined)) {
      const changed = changedBy(graph, call) ?? (graph.mayStay ? filledBy(graph, call) : undefined);
      if (changed !== undefined)
        doubt(
          `\`${access.text}\` seems to change \`${changed}\`, and each thread would change only its own copy. Return values and combine them with fold() or collect().`,
        );
    } else if (calls.some((other) => mayRestart(graph, other, call))) {
      continue;
    } else if (setUp?.seeding !== undefined) {
      doubt(
        `${setUp.seeding} starts a sequence of random numbers, which threads cannot share. ${SEED_FIX}`,
      );
    } else if (
      (call.isOnCopy && looksRandom(call)) ||
      (access.literals && countOf(graph, call.callee) !== undefined)
    ) {
      doubt(advances);
    } else if (access.literals && (call.isOnCopy || setUp?.hasSteps)) {
      graph.trials.push({
        root,
        path,
        args: access.literals,
        message: refuse(route, advances).message,
      });
    }
  }
}

function packageCalls(graph: CaptureGraph): PackageCall[] {
  const { nodes, snapshot } = graph;
  if (
    !nodes.some(
      ({ isForeign, reference }) => isForeign && !OF_NO_PACKAGE.test(reference?.from ?? ''),
    )
  )
    return [];
  return nodes.flatMap((node) =>
    (node.isForeign ? [] : (node.analysis?.accesses ?? [])).flatMap((access): PackageCall | [] => {
      const { root: name, path } = access.place;
      const isNamed = path.every((step) => typeof step === 'string' && !step.startsWith('#'));
      if (access.kind !== 'call' || typeof name !== 'string' || !isNamed) return [];
      const root = snapshot.lookUp(node.value as object, name)?.value;
      const chain = [root];
      for (const key of path as string[]) chain.push(memberOf(graph, chain.at(-1), key));
      const callee = chain.at(-1);
      if (!isObject(root) || typeof callee !== 'function' || standIns.has(callee)) return [];
      // A worker can try a call only on what crosses, which a module's own `require` may not.
      if (!graph.nodeOf(root) && !graph.hasWhole(root)) return [];
      const reference = chain.map((each) => graph.nodeOf(each)?.reference).find(Boolean);
      if (
        reference ? OF_NO_PACKAGE.test(reference.from) : foreignUrlOf(graph, callee) === undefined
      )
        return [];
      const isOnCopy = !reference || reference.from === REPLAYED;
      return {
        access,
        node,
        name,
        root,
        path: path as string[],
        callee,
        isOnCopy,
        owner: isOnCopy ? root : reference.module,
      };
    }),
  );
}

/** Reads a member without running the application's getters. */
function memberOf(graph: CaptureGraph, holder: unknown, key: string): unknown {
  if (!isObject(holder)) return undefined;
  return graph.nodeOf(holder)?.members?.get(key) ?? findProperty(holder, key)?.value;
}

function looksRandom({ name, root }: PackageCall): boolean {
  return (
    IS_RANDOM.test(name) ||
    (Object.keys(root).some((key) => /^_?(seed|p?rng)$/i.test(key)) && 'random' in root)
  );
}

/** Whether one call is made for its effect on what another uses, as when each item seeds a generator. */
function mayRestart(graph: CaptureGraph, first: PackageCall, next: PackageCall): boolean {
  if (!first.access.isDropped || first.owner !== next.owner) return false;
  const count = countOf(graph, next.callee);
  const { accesses = [] } = graph.cache.textOf(first.callee).analysis ?? {};
  return (
    count === undefined ||
    accesses.some(({ kind, place }) => kind === 'set' && place.root === count)
  );
}

/** The variable that a function's own text counts up, as one that hands out ids does. */
function countOf({ cache, snapshot }: CaptureGraph, fn: object): string | undefined {
  const { accesses = [] } = cache.textOf(fn).analysis ?? {};
  const writes = accesses.filter(
    ({ kind, place }) =>
      /^(set|update|decrease)$/.test(kind) &&
      typeof place.root === 'string' &&
      place.path.length === 0,
  );
  const [write] = writes;
  if (writes.length !== 1 || write!.kind !== 'update' || write!.isConditional) return undefined;
  const name = write!.place.root as string;
  return typeof snapshot.lookUp(fn, name)?.value === 'number' ? name : undefined;
}

/** The variable that a call is made to change, unless the callbacks read it too, as scratch space. */
function changedBy(
  graph: CaptureGraph,
  { access, node, name, path, isOnCopy }: PackageCall,
): string | undefined {
  if (!CHANGES.test(path.at(-1) ?? name)) return undefined;
  const variable = isOnCopy && path.length > 0 ? name : access.args[0]?.root;
  if (typeof variable !== 'string') return undefined;
  const value = graph.snapshot.lookUp(node.value as object, variable)?.value;
  const steps = variable === name ? [] : access.args[0]!.path;
  // An element cannot be told, and may be an object.
  const target = steps.reduce<unknown>(
    (holder, step) => (typeof step === 'string' ? memberOf(graph, holder, step) : holder),
    value,
  );
  if (!isObject(target) || isSharedMemory(value)) return undefined;
  const isRead = node.analysis!.accesses.some(
    (other) =>
      other !== access &&
      !other.isDropped &&
      (other.place.root === variable || other.args.some((arg) => arg?.root === variable)),
  );
  return isRead ? undefined : variable;
}

/**
 * The variable behind which a function's own text keeps an argument's entry, as one that registers a plugin
 * does. The watch would take that for a cache if the package is large.
 */
function filledBy({ cache }: CaptureGraph, { callee, name }: PackageCall): string | undefined {
  const { accesses = [] } = cache.textOf(callee).analysis ?? {};
  const keepsEntry = ({ kind, place: { root, path }, storesConstant }: Access): boolean => {
    if (typeof root === 'number' || path.length === 0 || storesConstant) return false;
    return kind === 'set'
      ? typeof path.at(-1) !== 'string'
      : kind === 'call' && path.at(-1) === 'set';
  };
  return accesses.some(keepsEntry) ? name : undefined;
}
