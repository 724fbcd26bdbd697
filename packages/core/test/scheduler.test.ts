import { Scheduler } from '@pariter/core';

/** A scheduler whose event loop turns when the test says so. */
function setUp() {
  const turns: (() => void)[] = [];
  const log: string[] = [];
  /** Work that uses up its slice, `steps` times. */
  const work = (name: string, steps: number) => ({
    step(deadline: number) {
      log.push(name);
      while (performance.now() < deadline);
      return --steps > 0;
    },
  });
  function finish() {
    while (turns.length > 0) {
      turns.shift()();
      log.push('|');
    }
    return log.join('');
  }
  return { scheduler: new Scheduler((turn) => turns.push(turn)), work, finish };
}

test('work takes turns, and the event loop runs after each slice', () => {
  const { scheduler, work, finish } = setUp();
  const long = work('a', 3);
  for (const woken of [long, work('b', 1), long, work('c', 2)]) scheduler.wake(woken);
  expect(finish()).toBe('a|b|a|c|a|c|');
});

test('newly woken work does not wait for a round of the busy', () => {
  const { scheduler, work, finish } = setUp();
  let steps = 0;
  const waker = work('w', 2);
  const step = (deadline) => {
    // At its second step, all the others are busy.
    if (++steps === 2) scheduler.wake(work('new', 1));
    return waker.step(deadline);
  };
  for (const woken of [work('a', 9), work('b', 9), work('c', 9), { step }]) scheduler.wake(woken);
  expect(finish()).toContain('w|new|');
});

test('removed work is not stepped until it is woken again', () => {
  const { scheduler, work, finish } = setUp();
  const removed = work('a', 1);
  scheduler.wake(removed);
  scheduler.wake(work('b', 1));
  scheduler.remove(removed);
  expect(finish()).toBe('b|');
  scheduler.wake(removed);
  expect(finish()).toBe('b|a|');
});

test('work that throws does not strand the rest', () => {
  const { scheduler, work, finish } = setUp();
  scheduler.wake({
    step() {
      throw new Error('broken');
    },
  });
  scheduler.wake(work('b', 1));
  expect(finish).toThrow('broken');
  expect(finish()).toBe('b|');
});
