import type { FreeVariable, Usage } from '../analysis/types.js';
import type { Slot } from '../bundle.js';
import { CaptureError, refuseAtCall } from '../errors.js';
import { isStandardGlobal, isUserGlobal } from '../references/globals.js';
import { isObject, isWeak, ownValue } from '../reflect.js';
import type { Declaration } from './code.js';
import type { CaptureGraph, CaptureNode } from './graph.js';
import { includeIfCalled } from './optional.js';
import { foreignUrlOf, urlOf } from './origin.js';
import type { Variable } from './snapshot.js';
import { refuse, toVariable, type CaptureRoute } from './route.js';
import { checkGlobal } from './thread-differences.js';

/** Adds to the graph as much of a value as `usage` needs, or without it the whole. */
export type IncludeUsed = (value: unknown, route: CaptureRoute, usage?: Usage) => void;

/** How a function gets one of its free variables. It is asked once the graph is complete. */
export type VariableBinding = () => { readonly declaration: Declaration; readonly slot?: Slot };

const GLOBAL: VariableBinding = () => ({ declaration: 'global' });
const UNINITIALISED: VariableBinding = () => ({ declaration: 'uninitialised' });

/** What belongs to the function's module, under its own name or the one that Vite gives it. */
const CONTEXT = new Map<string, 'import' | 'import.meta'>([
  ['import', 'import'],
  ['import.meta', 'import.meta'],
  ['__vite_ssr_dynamic_import__', 'import'],
  ['__vite_ssr_import_meta__', 'import.meta'],
]);

/** Includes the value of one free variable of the function at `node`. */
export function includeVariable(
  graph: CaptureGraph,
  node: CaptureNode,
  free: FreeVariable,
  include: IncludeUsed,
): VariableBinding {
  const route = toVariable(node.route, free.name);
  const grow = (): VariableBinding => resolve(graph, node.value as object, free, route, include);
  const { methods } = free;
  if (!methods) return grow();
  const outcome = includeIfCalled(graph, methods, grow);
  if (!(outcome instanceof CaptureError)) return outcome;
  const { index } = graph.add(outcome, route, () => ({
    kind: 'refusal',
    message: outcome.message,
  }));
  return () => ({ declaration: 'cell', slot: { part: index } });
}

function resolve(
  graph: CaptureGraph,
  fn: object,
  free: FreeVariable,
  route: CaptureRoute,
  include: IncludeUsed,
): VariableBinding {
  const { name, usage } = free;
  const { cache, snapshot } = graph;
  const constant = (value: unknown): VariableBinding => {
    include(value, route, usage);
    return () => ({ declaration: 'constant', slot: graph.slotOf(value) });
  };
  const variable = snapshot.lookUp(fn, name);
  const context = CONTEXT.get(name) ?? (isRequire(variable?.value) ? 'require' : undefined);
  if (context && !(variable && isObject(variable.value) && cache.modules?.known(variable.value))) {
    const url =
      urlOf(graph, fn) ?? cache.reader.moduleOf?.(fn) ?? (name === 'import' ? '' : undefined);
    if (cache.modules && url !== undefined) {
      const value = cache.modules.contextOf(url)[context];
      if (!graph.nodeOf(value)) graph.addReference(value, route, cache.modules.known(value)!);
      return constant(value);
    }
    if (!variable) {
      // With no module to be relative to, absolute URLs and built-in modules still load.
      if (name === 'import') return GLOBAL;
      throw refuse(
        route,
        `it uses ${name}, but its module is unknown. Read what it needs into a constant first.`,
      );
    }
  }
  if (free.isOwnName && !free.isAssigned && !isReassignedDeclaration(graph, fn, variable)) {
    return constant(fn);
  }
  if (variable)
    return isInitialised(graph, fn, variable)
      ? share(graph, fn, variable, free, route, include)
      : UNINITIALISED;
  if (name === 'this' || name === 'arguments') throw refuse(route, cannotReach(free));
  if (!snapshot.environmentOf(fn) && !looksStandard(free)) {
    throw refuseAtCall(refuse(route, `it captures \`${name}\`. ${cache.reader.advice}`));
  }
  checkGlobal(graph, free, route);
  if (name !== 'globalThis' && name !== 'global') return GLOBAL;
  return [...usage.members.keys()].some(isUserGlobal) ? constant(globalThis) : GLOBAL;
}

function isInitialised(graph: CaptureGraph, fn: object, variable: Variable): boolean {
  if (!variable.isInitialised || variable.value !== undefined) return variable.isInitialised;
  const position = graph.snapshot.environmentOf(fn)?.position;
  return !position || !graph.cache.reader.isUninitialised?.(fn, position, variable.name);
}

function share(
  graph: CaptureGraph,
  fn: object,
  variable: Variable,
  free: FreeVariable,
  route: CaptureRoute,
  include: IncludeUsed,
): VariableBinding {
  const { value } = variable;
  if (!graph.strategy && !graph.nodeOf(value)) {
    if (isWeak(value)) include(addOwnTable(graph, fn, value, free, route), route);
    else addKeptByPackage(graph, fn, variable, route);
  }
  const origin = isObject(value) ? { user: fn, root: value, path: [] } : undefined;
  graph.nest(() => include(value, { ...route, origin }, free.usage));
  if (free.isAssigned && !graph.cellOf(variable)) {
    graph.add(variable, route, () => ({ kind: 'cell', slots: [graph.slotOf(value)] }));
    graph.checks.push(() => {
      if (!variable.isAmbiguous) return;
      throw refuse(
        route,
        `several closures have a variable \`${free.name}\` that they assign to, and pariter cannot tell which of them share one. Create them in using().`,
      );
    });
  }
  return () => {
    const cell = graph.cellOf(variable);
    return cell
      ? { declaration: 'cell', slot: { part: cell.index } }
      : { declaration: 'constant', slot: graph.slotOf(value) };
  };
}

/** Adds a weak collection that is the function's own. Gives what that holds under the function. */
function addOwnTable(
  graph: CaptureGraph,
  fn: object,
  table: WeakMap<object, unknown> | WeakSet<object>,
  free: FreeVariable,
  route: CaptureRoute,
): unknown {
  // A package's table may hold what belongs to an object that is being copied.
  const mayStartEmpty = (): boolean =>
    isPrivateTable(free) && (!free.isKeyedByThis || foreignUrlOf(graph, fn) === undefined);
  if (!table.has(fn) && !mayStartEmpty()) return undefined;
  // A compiler keeps a static private member in such a table, under the class.
  const isMap = 'get' in table;
  const entry = table.has(fn) ? [fn, isMap ? table.get(fn) : undefined] : [];
  graph.add(table, route, () => ({ kind: 'weak', isMap, slots: entry.map(graph.slotOf) }));
  return entry[1];
}

/** What a package's module holds for all its functions, a worker's copy of the module holds too. */
function addKeptByPackage(
  graph: CaptureGraph,
  fn: object,
  { value, scope }: Variable,
  route: CaptureRoute,
): void {
  const hasIdentity = typeof value === 'symbol' || (isObject(value) && typeof value === 'object');
  const url = hasIdentity && scope.id !== '' ? foreignUrlOf(graph, fn) : undefined;
  const own = url !== undefined && graph.cache.modules?.searchVariables(value as object, url);
  if (own) graph.addReference(value as object, route, own);
}

/** A weak collection cannot be copied, but one that its user fills for itself can start out empty. */
function isPrivateTable({ usage, isKeyedByThis }: FreeVariable): boolean {
  const has = (method: string): boolean => usage.members.has(method);
  return isKeyedByThis || (has('get') && has('set')) || (has('add') && has('delete'));
}

function isRequire(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    typeof ownValue(value, 'resolve') === 'function' &&
    'cache' in value
  );
}

/** After `function f() {}` and `f = memoize(f)`, the `f` in the body is the wrapper. */
function isReassignedDeclaration(
  { cache, snapshot }: CaptureGraph,
  fn: object,
  outer: Variable | undefined,
): boolean {
  if (typeof outer?.value !== 'function' || outer.value === fn) return false;
  return cache.isDeclaration(fn, snapshot.environmentOf(fn)?.position);
}

/** Where scopes cannot be read, a member that the global lacks at least betrays a variable. */
function looksStandard({ name, usage }: FreeVariable): boolean {
  if (!isStandardGlobal(name)) return false;
  const value = (globalThis as Record<string, unknown>)[name];
  const called = [...usage.members].filter(([, member]) => member.isCalled);
  return !isObject(value) || name === 'globalThis' || called.every(([key]) => key in value);
}

function cannotReach({ name, usage }: FreeVariable): string {
  const members = [...usage.members];
  const isData = !usage.isWhole && members.every(([, member]) => !member.isCalled);
  const fix = isData
    ? `const { ${members.map(([key]) => key).join(', ')} } = ${name}`
    : `const ${name === 'this' ? 'self' : 'args'} = ${name}`;
  return `it uses the \`${name}\` of the code around it, which the engine does not reveal. Put \`${fix};\` before it, and use that.`;
}
