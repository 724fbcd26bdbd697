import { isWhole, optionsChecker } from '@pariter/core';
import { forEachIn } from '../adaptors/flatten.js';
import { adapt, ParIter } from '../api/par-iter.js';
import { readItem } from '../flow/build.js';
import { bind } from '../flow/callback.js';
import type { Op } from '../flow/flow.js';
import { END } from '../flow/stream.js';
import { drain, transformed } from '../flow/transform.js';
import { queueFlow, seedsOf } from './queue.js';

/** Options of {@link parRecursive}. */
export interface RecursiveOptions {
  /** The number of nodes, for `len()` and progress. A full walk that finds another number fails. */
  exactLength?: number | undefined;
}

const checkOptions = /* @__PURE__ */ optionsChecker<RecursiveOptions>(
  { exactLength: (n) => isWhole(n, 0) },
  'an object whose only option is exactLength, a whole number',
);

/** A node's children are asked for after it has gone through the pipeline, as in a plain walk. */
const visit: Op = {
  tag: 'visit',
  emit: (code, position, next) =>
    readItem(code, position, (node) => {
      const enqueue = (child: string): string => `env.found.push(${child});`;
      return `{
        ${next(node)}
        }
        ${code.call(
          0,
          [node],
          (children) => `if (${children} != null) {
            ${forEachIn(code, children, 'The childrenOf of parRecursive', enqueue)}
            }`,
        )}`;
    }),
};

/** The pipeline that {@link parRecursive} gives. */
export class RecursiveParIter<T> extends ParIter<T> {
  /**
   * Finds all nodes first, and then runs the rest as over an array. This suits work that is heavy
   * beside finding the children, in a tree too narrow to keep all threads busy.
   *
   * @example
   * await parRecursive([root], childrenOf).linearize().map(render).collect();
   */
  linearize(): ParIter<T> {
    return adapt(this, (tree) =>
      transformed([tree], tree.count, function* ({ open, host }) {
        const nodes: unknown[] = [];
        const end = yield* drain(open(tree), host, nodes);
        yield nodes;
        return end ?? END;
      }),
    );
  }
}

/**
 * Every node of a tree that is found while running, breadth first. `childrenOf` runs in parallel
 * too; it gives an iterable, or `null` or `undefined` for a leaf. Nodes cross threads as values, so
 * prefer ids or paths to objects that hold their whole subtree.
 *
 * @example
 * await parRecursive([1], (n) => (n < 4 ? [2 * n, 2 * n + 1] : [])).collect(); // 1 to 7
 */
export function parRecursive<T>(
  roots: Iterable<T>,
  childrenOf: (node: T) => Iterable<T> | null | undefined,
  options: RecursiveOptions = {},
): RecursiveParIter<T> {
  const seeds = seedsOf('The roots of parRecursive', roots);
  const callbacks = [bind('parRecursive', childrenOf, 1)];
  const { exactLength } = checkOptions('The options of parRecursive', options);
  return new RecursiveParIter(() =>
    queueFlow(visit, { seeds: seeds(), ordered: true, exactLength }, { callbacks }),
  );
}
