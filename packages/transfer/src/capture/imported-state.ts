// What the calling thread's modules have gained since they were loaded, which workers must gain too.
import type { StateChange } from '../imports.js';
import { isObject } from '../reflect.js';
import { type CaptureGraph, OverBudget } from './graph.js';
import { BOUNDARY_FIX, type ImportStrategy } from './import-strategy.js';
import { include } from './include.js';
import { type CaptureRoute, refuse, toVariable } from './route.js';

/** A change that is in a graph. */
export interface IncludedChange {
  readonly place: unknown;
  /** What the graph knows its values by. */
  readonly keys: readonly unknown[];
  /** Whether a worker should make it only if it has to, since a part of it is left out. */
  readonly isLast: boolean;
}

/** What one value may take. Set-up is small, and what is large is most often a cache. */
const OWN = { chars: 30_000, objects: Infinity };
const OTHERS = { chars: 3000, objects: 500 };
/** After this long, no more code is copied for dependencies. */
const OTHERS_MS = 20;

export function includeState(
  graph: CaptureGraph,
  strategy: ImportStrategy,
  changes: readonly StateChange[],
  route: CaptureRoute,
): IncludedChange[] {
  const { budgetChars } = graph;
  let deadline: number | undefined;
  const includeValue = (value: unknown, { label, isOwn, isOfThread }: StateChange): unknown => {
    if (!isObject(value)) return (include(graph, value, route), value);
    const at = toVariable(route, label);
    const isLate = !isOwn && performance.now() > (deadline ??= performance.now() + OTHERS_MS);
    const { chars, objects } = isOwn ? OWN : OTHERS;
    [graph.budgetChars, strategy.budgetObjects] = [isLate ? 0 : chars, objects];
    try {
      if (!isOfThread) return (strategy.atomically(() => include(graph, value, at)), value);
    } catch (error) {
      if (!(error instanceof OverBudget)) throw error;
    }
    // The value itself may be copied whole for something that needs it more.
    const key = {};
    const what = isOfThread ? 'belongs to the calling thread' : 'has grown too large to copy';
    const problem = `${label} ${what}. ${BOUNDARY_FIX}`;
    strategy.leaveOut(value, at, refuse(at, problem).message, key);
    return key;
  };

  strategy.isInState = true;
  const ownFirst = [...changes].sort((a, b) => Number(b.isOwn) - Number(a.isOwn));
  const included = ownFirst.map((change) => {
    const first = graph.nodes.length;
    const keys = change.values.map((value) => includeValue(value, change));
    const nodes = [...graph.nodes.slice(first), ...keys.map((key) => graph.nodeOf(key))];
    const isLast = change.isOfThread || nodes.some((node) => node?.isAbsent);
    return { place: change.place, keys, isLast };
  });
  [graph.budgetChars, strategy.budgetObjects, strategy.isInState] = [budgetChars, Infinity, false];
  return included;
}
