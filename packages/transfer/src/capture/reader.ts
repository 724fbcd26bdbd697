import type { CaptureReader } from '../types.js';
import { findProperty } from '../writes/targets.js';
import type { CaptureGraph } from './graph.js';

/** Shows the application's functions in a graph, with their variables as they were captured. */
export function readerOf(graph: CaptureGraph): CaptureReader {
  const { cache, snapshot } = graph;
  return {
    syntaxOf(fn) {
      if (!graph.nodeOf(fn)?.analysis) return undefined;
      const text = cache.textOf(fn);
      return (text.syntax ??= cache.parser!.syntaxOf(text.source));
    },
    variableOf: (fn, name) => snapshot.lookUp(fn, name),
    memberOf(object, key) {
      const node = graph.nodeOf(object);
      if (node?.members?.has(key)) return { value: node.members.get(key) };
      const property = cache.reader.isProxy?.(object) ? undefined : findProperty(object, key);
      return property && 'value' in property ? { value: property.value } : undefined;
    },
  };
}
