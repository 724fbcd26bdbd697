import { WorkerSlot } from '../src/run/dispatch/worker-slot.js';
import { Counter } from '../src/thread/protocol.js';

const chunks = [0, 10, 20].map((start) => ({ start, end: start + 10, data: [] }));

function offered(sharedMemory: boolean) {
  const slot = new WorkerSlot({ index: 1 }, sharedMemory);
  for (const chunk of chunks) slot.offer(chunk, []);
  return slot;
}

test('the caller takes back only the offers that the worker has not started', () => {
  const slot = offered(true);
  Atomics.add(slot.counters, Counter.NEXT_OFFER, 1);
  expect([slot.revoke(), slot.revoke(), slot.revoke()]).toEqual([chunks[1], chunks[2], undefined]);
  expect(slot.load).toBe(10);
});

test('without shared memory, no offer can be taken back', () => {
  expect(offered(false).revoke()).toBeUndefined();
});

test('an offer stays open until all of its positions are answered', () => {
  const slot = offered(true);
  slot.answer(0, 4);
  expect([slot.offers.has(0), slot.load]).toEqual([true, 26]);
  slot.answer(0, 6);
  expect([slot.offers.has(0), slot.load]).toEqual([false, 20]);
});
