import { CaptureError } from '../errors.js';
import { patchedMembers } from '../references/patches.js';
import type { CaptureGraph } from './graph.js';
import { include } from './include.js';
import { foreignUrlOf } from './origin.js';
import { type CaptureRoute, toVariable } from './route.js';

/** Members that the language calls without their name being written. */
const IMPLICIT = ['toString', 'valueOf', 'toJSON'];
/** The patches that workers have been given, and must lose when the application takes them back. */
const sent = new Map<string, readonly string[]>();

/** Includes what the application has put on built-in objects, as far as the callbacks mention it. */
export function includePatches(graph: CaptureGraph, route: CaptureRoute): void {
  const seen = new Set<string>();
  // A patch may use another.
  for (let at = 0; at < graph.nodes.length; at++) {
    const { analysis, isForeign } = graph.nodes[at]!;
    if (!analysis || isForeign || (analysis.isTrivial && analysis.mentions.size === 0)) continue;
    const keys = [...analysis.mentions, ...IMPLICIT].filter(
      (key) => !seen.has(key) && seen.add(key),
    );
    for (const { path, descriptor } of patchedMembers(keys)) {
      const name = path.join('.');
      const parts: unknown[] =
        'value' in descriptor ? [descriptor.value] : [descriptor.get, descriptor.set];
      // A package's patch comes with the package, whose import is replayed.
      const url = typeof parts[0] === 'function' ? foreignUrlOf(graph, parts[0]) : undefined;
      if (url !== undefined) graph.patchingModules.push(url);
      if (url !== undefined) continue;
      try {
        graph.atomically(() =>
          parts.forEach((part) => include(graph, part, toVariable(route, name))),
        );
        graph.patches.set(name, { path, parts, enumerable: descriptor.enumerable! });
        sent.set(name, path);
      } catch (error) {
        if (!(error instanceof CaptureError)) throw error;
        graph.doubts.push({ error, isKnown: false });
      }
    }
  }
  for (const [name, path] of sent) {
    const isGone = !patchedMembers([path.at(-1)!]).some((patch) => patch.path.join('.') === name);
    if (isGone) graph.patches.set(name, { path, parts: [], enumerable: false });
  }
}
