import type { Sink } from '../flow/sink.js';

interface Counter {
  count: number;
}

export const count: Sink<Counter, number> = {
  tag: 'count',
  empty: '{ count: 0 }',
  emit: (_code, loop) => `let count = acc.count;\n${loop(() => 'count++;')}\nacc.count = count;`,
  seed: () => ({ count: 0 }),
  merge: (total, piece) => void (total.count += piece.count),
  finish: (total) => total.count,
};
