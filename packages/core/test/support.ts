import type { Chunk } from '@pariter/core';
import fc from 'fast-check';

/** The ranges in order, with neighbours joined. A gap or an overlap leaves more than one. */
export function joined(ranges: readonly Chunk[]): Chunk[] {
  const runs = [];
  for (const { start, end } of [...ranges].sort((a, b) => a.start - b.start)) {
    if (runs.at(-1)?.end === start) runs.at(-1).end = end;
    else runs.push({ start, end });
  }
  return runs;
}

/** What `joined` gives if each position below `end` came exactly once. */
export const upTo = (end: number): Chunk[] => (end === 0 ? [] : [{ start: 0, end }]);

export const check = <Args>(property: fc.IProperty<Args>) =>
  fc.assert(property, { seed: 1, numRuns: 300 });
