import type { FreeVariable, Usage } from '../analysis/types.js';
import { isReplacedGlobal } from '../references/globals.js';
import { isObject } from '../reflect.js';
import type { CaptureGraph } from './graph.js';
import { refuse, type CaptureRoute } from './route.js';

/** Raises a doubt if the platform knows that a worker's counterpart of the value is different. */
export function checkSameOnWorkers(
  graph: CaptureGraph,
  value: unknown,
  route: CaptureRoute,
  usage?: Usage,
): void {
  if (!isObject(value) || graph.isSetUp) return;
  const problem = graph.cache.modules?.threadDifference?.(value, usage?.members ?? new Map());
  if (problem) graph.doubts.push({ error: refuse(route, problem), isKnown: true });
}

/** The same for a global, which each thread has for itself. */
export function checkGlobal(
  graph: CaptureGraph,
  { name, usage }: FreeVariable,
  route: CaptureRoute,
): void {
  if (name === 'process') checkSameOnWorkers(graph, Reflect.get(globalThis, name), route, usage);
  if (graph.isSetUp || !isReplacedGlobal(name)) return;
  // A polyfill does what the original does, and a test's stand-in does not.
  const problem = `it uses ${name}, which has been replaced on the calling thread alone. Read what it needs into a constant first.`;
  graph.doubts.push({ error: refuse(route, problem), isKnown: false });
}
