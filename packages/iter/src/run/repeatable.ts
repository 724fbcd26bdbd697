import { isSharedMemory } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import { type Flow, has, Trait } from '../flow/flow.js';

export const writesSource = ({ flow, sink }: Segment): boolean =>
  sink.writesSource === true || has(flow, Trait.Writable);

/** Whether a worker can run positions twice, and leave no trace in a state or in the source. */
export function isRepeatable(segment: Segment): boolean {
  // A step that picks its own span of a shared array may give views of it.
  const reachesShared = ({ source, inputs, op }: Flow, hasSpan: boolean): boolean => {
    const isSpanned = hasSpan || op.span !== undefined;
    if (source?.kind === 'array') return isSpanned && isSharedMemory(source.values);
    const before = source?.kind === 'stream' ? source.upstream : inputs;
    return before.some((input) => reachesShared(input, isSpanned));
  };
  return !segment.hasState && !writesSource(segment) && !reachesShared(segment.flow, false);
}
