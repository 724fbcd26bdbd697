import { CaptureError } from '../errors.js';
import type { CaptureGraph } from './graph.js';

/** Methods that the language calls without their name being written. */
const IMPLICIT = ['toString', 'valueOf', 'toJSON', 'then', 'next'];

/**
 * Runs `grow` for what only `methods` need. A class need not be refused for a method that no callback
 * calls, such as one that saves it. So a refusal is returned, and thrown later only if one is named.
 */
export function includeIfCalled<T>(
  graph: CaptureGraph,
  methods: readonly string[],
  grow: () => T,
): T | CaptureError {
  const { mayRemake } = graph;
  graph.mayRemake &&= graph.remakesForMethods;
  try {
    return graph.atomically(grow);
  } catch (error) {
    if (!(error instanceof CaptureError)) throw error;
    const isMentioned = (name: string): boolean =>
      IMPLICIT.includes(name) || graph.nodes.some(({ analysis }) => analysis?.mentions.has(name));
    graph.checks.push(() => {
      if (methods.some(isMentioned)) throw error;
    });
    return error;
  } finally {
    graph.mayRemake = mayRemake;
  }
}
