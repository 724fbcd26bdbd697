import { dense } from '../flow/build.js';
import { isIndexed, type Flow } from '../flow/flow.js';

/** Once item n is at position n, taking is only ending the loop sooner. */
export function take(input: Flow, count: number): Flow {
  const flow = dense(input, count);
  const isEndless = flow.positions === Infinity && isIndexed(flow);
  return {
    ...flow,
    positions: Math.min(flow.positions, count),
    count: isEndless ? count : flow.count === undefined ? undefined : Math.min(flow.count, count),
  };
}
