import { callerOf, type CallSite } from '../call-site.js';
import type { Reference } from '../platform.js';
import { findGlobal } from '../references/globals.js';
import { findInLibrary } from '../references/library.js';
import type { CaptureGraph } from './graph.js';

/** As much of a graph as tells where a function comes from. */
type Origins = Pick<CaptureGraph, 'cache' | 'snapshot' | 'inlineCallbacks'>;

/** Finds a value that every thread has, without loading or searching anything. */
export function findKnown(
  graph: CaptureGraph,
  value: object,
  inPackages = true,
): Reference | undefined {
  const found = findInLibrary(value) ?? findGlobal(value) ?? graph.cache.modules?.known(value);
  return inPackages || (found?.from !== 'import' && found?.from !== 'require') ? found : undefined;
}

/** The module that a function was written in. */
export function urlOf({ cache, snapshot }: Origins, fn: object): string | undefined {
  const position = snapshot.environmentOf(fn)?.position;
  return position && cache.reader.locate?.(position, snapshot.beforeSlowStep)?.url;
}

/** The module of a function from the runtime or from a package. Undefined for the user's own. */
export function foreignUrlOf(graph: Origins, fn: object): string | undefined {
  const { cache, snapshot, inlineCallbacks } = graph;
  if (!cache.modules) return undefined;
  const scriptOf = (of: object) => snapshot.environmentOf(of)?.position?.script;
  // Sharing a script with a callback settles it, and spares the search for the script's file.
  if (inlineCallbacks.some((home) => scriptOf(home) === scriptOf(fn))) return undefined;
  const url = urlOf(graph, fn);
  if (url === undefined || !cache.modules.isForeign(url, undefined)) return undefined;
  return inlineCallbacks.every((home) => cache.modules!.isForeign(url, urlOf(graph, home)))
    ? url
    : undefined;
}

/** Whether a function is of the same program as the call, and not of a package that it uses. */
export function isOfCaller(graph: Origins, fn: object, site: CallSite | undefined): boolean {
  const url = foreignUrlOf(graph, fn);
  return url === undefined || !graph.cache.modules!.isForeign(url, site && callerOf(site)?.file);
}

/** Looks for a module that exports `value`. If one must load first, the graph will be built again. */
export function findExport(
  graph: CaptureGraph,
  value: object,
  url?: string,
): Reference | undefined {
  if (!url?.startsWith('node:')) graph.beforeCostlyStep?.();
  const found = graph.cache.modules?.search(value, url);
  if (!found || 'from' in found) return found;
  if (!graph.mayWait) return undefined;
  graph.waits.push(found);
  return { from: 'a module that is loading', path: [] };
}
