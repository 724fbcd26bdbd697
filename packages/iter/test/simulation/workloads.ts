import { par, range } from '@pariter/iter';
import { estimateCopyMs } from '@pariter/transfer';

let serial = 0;

/** Runs learn by their callbacks' texts, so each simulation gets a text of its own. */
const unique = (fn) => new Function('fn', `return (x) => /* ${serial++} */ fn(x)`)(fn);

const upTo = (length: number) => Array.from({ length }, (_, i) => i);

/** A sum over `count` numbers, of which number `i` takes a share `weight(i / count)` of the work. */
const summing = (sourceOf, count: number, weight) => (clock, totalMs: number) => {
  const weights = upTo(count).map((i) => weight(i / count, i));
  const scale = totalMs / weights.reduce((a, b) => a + b);
  const work = unique((i) => (clock.spend(weights[i] * scale), i));
  return {
    pipeline: sourceOf(count).map(work),
    terminal: (pipeline) => pipeline.sum(),
    expected: (count * (count - 1)) / 2,
  };
};

const array = (count: number) => par(upTo(count));

export const even = {
  'a range of quick items': summing(range, 50_000, () => 1),
  'an array of quick items': summing(array, 50_000, () => 1),
  'an array of slow items': summing(array, 1000, () => 1),
};

export const uneven = {
  'cost that rises': summing(range, 20_000, (at) => at * at),
  'a slow last tenth': summing(array, 20_000, (at) => (at > 0.9 ? 100 : 1)),
  'one slow item in 97': summing(array, 20_000, (_, i) => (i % 97 === 50 ? 200 : 1)),
};

const TEXT = 'x'.repeat(100_000);

/** Work on each item takes `ratio` times as long as the caller needs to move it, or its result. */
const copying = (ratio: number, moves: 'items' | 'results') => (clock, totalMs: number) => {
  const workMs = ratio * estimateCopyMs(TEXT);
  const count = Math.round(totalMs / workMs);
  const work = unique((item) => (clock.spend(workMs), item === TEXT ? 1 : TEXT));
  const source = moves === 'items' ? par(Array(count).fill(TEXT)) : range(count);
  return {
    pipeline: source.map(work),
    terminal: async (pipeline) => (await pipeline.collect()).length,
    expected: count,
    /** The caller can move no more items than this many threads would run. */
    bestSpeedUp: Math.max(ratio, 1),
  };
};

export const copyBound = {
  'items that cost more to move than to run': copying(0.8, 'items'),
  'items worth 4 moves': copying(4, 'items'),
  'results that cost more to move than to make': copying(0.8, 'results'),
  'results worth 4 moves': copying(4, 'results'),
};
