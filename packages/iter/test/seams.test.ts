// A run works with other workers than threads, and with other code than its JavaScript loop.
import { range } from '@pariter/iter';
import { Segment } from '../src/compile/segment.js';
import { Phases } from '../src/run/phases.js';
import { TotalOutput } from '../src/run/output.js';
import { toArray } from '../src/sinks/collect.js';
import { defaultSettings } from '../src/settings.js';
import { newPiece } from '../src/thread/piece.js';
import { Machine } from './simulation/machine.js';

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
    settings: defaultSettings,
    platform: { closures: {}, dispatching: () => ({ claimsOf: () => undefined }) },
    provider: { startedCount: 0 },
    callbacks: { isReadyToSend: () => true, callbacks: [], capture: () => ({}) },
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

test("a chosen kernel runs a thread's later blocks, into the same accumulator", async () => {
  const machine = new Machine(1, true);
  const chooseKernels = (kernels) => {
    const pass = (_env, _data, out, start, end) => {
      for (let i = start; i < end; i++) out.acc.items[out.acc.length++] = `other ${i}`;
    };
    return { ...kernels, passes: [pass] };
  };
  const pipeline = range(4)
    .chunkSize(2)
    .numThreads(1)
    .map((i) => `loop ${i}`);
  const { result } = await machine.run(pipeline, (p) => p.collect(), { chooseKernels });
  expect(result).toEqual(['loop 0', 'loop 1', 'other 2', 'other 3']);
});
