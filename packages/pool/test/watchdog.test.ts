import { Watchdog } from '../src/owner/watchdog.js';
import { SharedMemoryStatus } from '../src/owner/worker-status.js';
import { NO_ID } from '../src/protocol.js';
import { PoolChannel } from '../src/worker/pool-channel.js';
import { manualTimers, nextTurn } from './support.js';

/** A watchdog on real status memory. The test plays the worker, which answers no ping by itself. */
function setUp() {
  const timers = manualTimers();
  const status = new SharedMemoryStatus();
  const channel = new PoolChannel({ post() {}, listen() {} }, status.statusWords);
  const worker = {
    status,
    holding: new Set<number>(),
    ready: true,
    load: 1,
    answer: undefined,
    replaced: undefined,
    ping: () => new Promise<void>((resolve) => (worker.answer = resolve)),
    replace(runningId: number, certain: boolean) {
      worker.replaced = { runningId, certain };
      watchdog.stop();
    },
  };
  const watchdog = new Watchdog(worker, timers.after);
  function ticksUntilReplaced() {
    for (let ticks = 1; ticks <= 500; ticks++) {
      timers.fire();
      if (worker.replaced) return ticks;
    }
    return Infinity;
  }
  const enter = (id: number) => channel.enter(id, () => {});
  return { watchdog, worker, channel, enter, timers, ticksUntilReplaced };
}

test('replaces a worker that stays in a cancelled step, and lets it start no other', () => {
  const { watchdog, worker, channel, enter, ticksUntilReplaced } = setUp();
  enter(1);
  watchdog.watch(1);
  expect(watchdog.mayBeStuck).toBe(true);
  expect(ticksUntilReplaced()).toBe(4);
  expect(worker.replaced).toEqual({ runningId: 1, certain: true });
  channel.leave();
  expect(enter(2)).toBe(false);
});

test('never replaces a worker in a step that is still wanted', () => {
  const { watchdog, enter, ticksUntilReplaced } = setUp();
  enter(2);
  watchdog.watch(1);
  expect(ticksUntilReplaced()).toBe(Infinity);
});

test('waits longer if wanted work has a promise pending there', () => {
  const { watchdog, worker, enter, ticksUntilReplaced } = setUp();
  worker.holding.add(2);
  enter(1);
  watchdog.watch(1);
  expect(ticksUntilReplaced()).toBe(101);
});

test('waits for the messages that were sent before the step', () => {
  const { watchdog, worker, channel, enter, ticksUntilReplaced } = setUp();
  channel.post({ kind: 'ready' });
  enter(1);
  watchdog.watch(1);
  expect(ticksUntilReplaced()).toBe(Infinity);
  worker.status.record();
  expect(ticksUntilReplaced()).toBe(1);
});

test('replaces a worker with cancelled async code only once it has no other work', () => {
  const { watchdog, worker, enter, ticksUntilReplaced } = setUp();
  worker.holding.add(1);
  enter(2);
  watchdog.watch(1);
  expect(ticksUntilReplaced()).toBe(Infinity);
  worker.load = 0;
  expect(ticksUntilReplaced()).toBe(1);
  expect(worker.replaced.runningId).toBe(NO_ID);
});

test('replaces a worker that does not answer, outside any step, after the long wait', () => {
  const { watchdog, ticksUntilReplaced } = setUp();
  watchdog.watchUntilAnswer();
  expect(ticksUntilReplaced()).toBe(101);
});

test('stops its timer once the worker has answered and the code has ended', async () => {
  const { watchdog, worker, timers } = setUp();
  watchdog.watch(1);
  watchdog.watchUntilAnswer();
  timers.fire();
  worker.answer();
  await nextTurn();
  watchdog.clear(1);
  timers.fire();
  expect([timers.pending.size, worker.replaced]).toEqual([0, undefined]);
});
