import { Cursor } from '@pariter/core';
import { END } from '../src/flow/stream.js';
import { Ledger } from '../src/run/ledger.js';

test('a phase does not end because a worker has just pulled its last positions', () => {
  const cursor = new Cursor(10);
  const worker = new Cursor(10, cursor.share());
  const input = { cursor, close() {}, end: () => (worker.pull(10), END) };
  const outlet = { accept: jest.fn(), end: jest.fn() };
  const ledger = new Ledger(input, outlet, { isOrdered: true, threads: 2 });

  ledger.checkEnd();
  expect(outlet.end).not.toHaveBeenCalled();
  ledger.deliver({ start: 0, end: 10 });
  ledger.checkEnd();
  expect(outlet.accept).toHaveBeenCalledTimes(1);
  expect(outlet.end).toHaveBeenCalledTimes(1);
});
