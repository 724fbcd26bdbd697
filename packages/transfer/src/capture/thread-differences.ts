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
  const { modules } = graph.cache;
  const members = usage?.members ?? new Map();
  const known = modules?.threadDifference?.(value, members);
  const problem = known ?? modules?.unheardOnWorkers?.(value, members);
  if (problem) graph.doubts.push({ error: refuse(route, problem), isKnown: known !== undefined });
}

/** For an assignment to `process.env`, with this text. */
export function doubtEnvironment(graph: CaptureGraph, text: string, route: CaptureRoute): void {
  const problem = `\`${text}\` changes the environment, which all threads share, so other threads' items would see that out of turn. Pass the value as an argument.`;
  graph.doubts.push({ error: refuse(route, problem), isKnown: false });
}

/** The same for a global, which each thread has for itself. */
export function checkGlobal(
  graph: CaptureGraph,
  { name, usage }: FreeVariable,
  route: CaptureRoute,
): void {
  if (/^(process|console|performance)$/.test(name))
    checkSameOnWorkers(graph, Reflect.get(globalThis, name), route, usage);
  if (graph.isSetUp || !isReplacedGlobal(name)) return;
  // A polyfill does what the original does, and a test's stand-in does not.
  const problem = `it uses ${name}, which has been replaced on the calling thread alone. Read what it needs into a constant first.`;
  graph.doubts.push({ error: refuse(route, problem), isKnown: false });
}
