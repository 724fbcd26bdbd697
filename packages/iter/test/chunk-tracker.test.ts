import { Cursor } from '@pariter/core';
import { END } from '../src/flow/stream.js';
import { ChunkTracker } from '../src/run/chunk-tracker.js';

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
