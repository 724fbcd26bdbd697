import { Cursor } from '@pariter/core';
import fc from 'fast-check';
import { END } from '../src/flow/stream.js';
import { ChunkTracker } from '../src/run/chunk-tracker.js';
import { openInput } from '../src/run/input.js';

test('a phase does not end because a worker has just pulled its last positions', () => {
  const cursor = new Cursor(10);
  const worker = new Cursor(10, cursor.share());
  const input = { cursor, close() {}, end: () => (worker.pull(10), END) };
  const output = { accept: jest.fn(), end: jest.fn() };
  const tracker = new ChunkTracker(input, output, { isOrdered: true, threads: 2 });

  tracker.checkEnd();
  expect(output.end).not.toHaveBeenCalled();
  tracker.deliver({ start: 0, end: 10 });
  tracker.checkEnd();
  expect(output.accept).toHaveBeenCalledTimes(1);
  expect(output.end).toHaveBeenCalledTimes(1);
});

function trackerOf(length: number, rules = {}, consumed?: number) {
  const merged = [];
  const output = { consumed, accept: (piece) => merged.push(piece), end: jest.fn() };
  const input = openInput({ flow: { positions: length }, leaves: [] });
  const allRules = { isOrdered: true, threads: 2, ...rules };
  return { tracker: new ChunkTracker(input, output, allRules), output, merged };
}

test('however chunks are taken, given back and delivered, each position is merged once, in order', () => {
  const step = fc.tuple(fc.constantFrom('take', 'give back', 'deliver'), fc.nat(9));
  const property = fc.property(fc.nat(60), fc.array(step, { size: 'medium' }), (length, steps) => {
    const { tracker, output, merged } = trackerOf(length);
    const out = [];
    for (const [action, n] of steps) {
      const chunk = action === 'take' ? tracker.take(n + 1) : out.splice(n % out.length, 1)[0];
      if (chunk && action === 'take') out.push(chunk);
      else if (chunk && action === 'deliver') tracker.deliver(chunk, 0);
      else if (chunk) tracker.giveBack(chunk, []);
    }
    for (let chunk; (chunk = out.pop() ?? tracker.take(7));) tracker.deliver(chunk, 0);
    tracker.checkEnd();
    expect([0, ...merged.map(({ end }) => end)]).toEqual([
      ...merged.map(({ start }) => start),
      length,
    ]);
    expect(output.end.mock.calls).toEqual([[undefined]]);
    expect(tracker.isSettled).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('the earliest failure wins, and the phase settles only when every chunk is back', () => {
  const { tracker, output } = trackerOf(100);
  const [first, second, third] = [0, 1, 2].map(() => tracker.take(10));
  tracker.deliver({ ...second, halt: { kind: 'threw', value: 'later' } }, 1);
  expect([tracker.take(10), output.end.mock.calls]).toEqual([undefined, []]);
  tracker.deliver({ ...first, halt: { kind: 'threw', value: 'earlier' } }, 0);
  expect(output.end.mock.calls).toEqual([[{ kind: 'threw', value: 'earlier' }]]);
  expect(tracker.isSettled).toBe(false);
  tracker.giveBack(third, []);
  expect(tracker.isSettled).toBe(true);
});

test("chunks stay within a reader's window", () => {
  const { tracker, output } = trackerOf(100, { window: () => 15 }, 0);
  expect([tracker.take(10).end, tracker.take(10).end, tracker.take(10)]).toEqual([
    10,
    15,
    undefined,
  ]);
  output.consumed = 10;
  expect(tracker.take(50).end).toBe(25);
});
