// A run works with other workers than threads.
import { planning, range } from '@pariter/iter';
import { Segment } from '../src/compile/segment.js';
import { Phases } from '../src/run/phases.js';
import { TotalOutput } from '../src/run/output.js';
import { toArray } from '../src/sinks/collect.js';
import { defaultSettings } from '../src/settings.js';
import { newPiece } from '../src/thread/piece.js';

test('a backend that is no thread gets the chunks, and its pieces are merged in order', () => {
  const queue = [];
  let tracker;
  const backend = {
    openPhase: (phase) => {
      tracker = phase.tracker;
      const dispatch = () => {
        const chunk = tracker.take(3);
        return chunk !== undefined && queue.push(chunk) > 0;
      };
      return { busyMs: 0, dispatch, setWorkerCount: () => false, sendStop() {}, close() {} };
    },
    receive() {
      const chunk = queue.pop();
      if (!chunk) return false;
      const items = Array.from({ length: chunk.end - chunk.start }, (_, i) => -(chunk.start + i));
      tracker.deliver(newPiece(chunk.start, chunk.end, { items }), 0);
      return true;
    },
  };
  const run = {
    settings: { ...defaultSettings, simd: false },
    platform: {
      closures: {},
      planning: () => planning,
      dispatching: () => ({ claimsOf: () => undefined, gateOf: () => undefined }),
    },
    provider: { startedCount: 0 },
    callbacks: {
      mayUseWorkers: true,
      callbacks: [],
      capture: () => ({}),
    },
    preparation: { isReady: true },
    fallback: {},
    callerWorks: false,
    threads: 2,
  };
  const [flow, sink] = [range(10).recipe.plan(), toArray()];
  const [segment, output] = [new Segment(flow, sink), new TotalOutput(flow, sink)];
  const phases = new Phases(run, backend, segment);
  phases.open(segment, output);
  while (!phases.isSettled) phases.advance();
  expect(sink.finish(output.total)).toEqual([-0, -1, -2, -3, -4, -5, -6, -7, -8, -9]);
});
