import { captureTiming } from '../src/run/policy/capture-timing.js';
import { LONGEST_LIST } from '../src/run/policy/chunk-rules.js';
import { offerSize, positionsAhead } from '../src/run/policy/offers.js';
import { estimateMoveMs, noTimings, updateTimings } from '../src/run/policy/transfer-cost.js';
import { confirmedWorkMs, firstOffloaded, revisePlan } from '../src/run/policy/worker-count.js';

test.each([
  // mayUseWorkers, callerWorks, startsLate, isCheckDue
  [false, true, false, false, 'never'],
  [false, true, false, true, 'never'],
  [false, true, true, false, 'never'],
  [false, true, true, true, 'never'],
  [true, true, false, false, 'on demand'],
  [true, true, false, true, 'check first'],
  [true, true, true, false, 'rebuild first'],
  [true, true, true, true, 'rebuild first'],
  [true, false, false, false, 'rebuild first'],
  [true, false, false, true, 'rebuild first'],
  [true, false, true, false, 'rebuild first'],
  [true, false, true, true, 'rebuild first'],
])(
  'workers %s, caller %s, late %s, check due %s: capture %s',
  (mayUseWorkers, callerWorks, startsLate, isCheckDue, timing) => {
    expect(captureTiming({ mayUseWorkers, callerWorks, startsLate, isCheckDue })).toBe(timing);
  },
);

describe('the number of workers', () => {
  const costs = { workMs: 1, moveMs: 0.1 };
  const plan = { workers: 4, isGuess: false, reason: { limitedBy: 'limit', ...costs } };

  test.each([
    ['grows when more pay off', 6, 'limit', true, 6],
    ['stays as the work runs out', 1, 'work', true, 4],
    ['shrinks when the caller cannot move enough', 1, 'move', true, 1],
    ['stays if the caller cannot take the work over', 0, 'move', false, 4],
  ])('%s', (_name, workers, limitedBy, callerWorks, expected) => {
    expect(revisePlan(plan, { workers, limitedBy }, costs, callerWorks).workers).toBe(expected);
  });

  test('an offloaded run starts a few, unless they are running or asked for', () => {
    expect(firstOffloaded(63, 0, true)).toBeLessThan(8);
    expect(firstOffloaded(63, 20, true)).toBe(20);
    expect(firstOffloaded(63, 0, false)).toBe(63);
    expect(firstOffloaded(0, 0, true)).toBe(1);
  });

  test('one short slow stretch is taken for a pause, and a long one is believed', () => {
    expect(confirmedWorkMs(5, 0.001, 5)).toBe(0.001);
    expect(confirmedWorkMs(5, 0.001, 500)).toBe(5);
  });
});

describe('the cost of moving', () => {
  /** The timings after samples of 100 ms each, at these costs of an item. */
  const after = (...costs: number[]) =>
    costs.reduce(
      (timings, ms) => updateTimings({ ...timings, received: { items: 100 / ms, ms: 100 } }, 0),
      noTimings(),
    );

  test('is the least of several samples', () => {
    expect(after(1, 1).msPerItem).toBe(0);
    expect(after(1, 50, 1).msPerItem).toBeCloseTo(1, 0);
  });

  test('fades with no new sample, so that moving is tried again', () => {
    expect(updateTimings(after(1, 1, 1), 1000).msPerItem).toBeLessThan(0.01);
  });

  test("goes by the results' look only until it has been timed", () => {
    expect(estimateMoveMs(noTimings(), 0, 4)).toBe(4);
    expect(estimateMoveMs(after(1, 1, 1), 0, 4)).toBeLessThan(1.2);
    expect(estimateMoveMs(after(1, 1, 1), 3, 0)).toBe(3);
  });
});

describe('offers', () => {
  const facts = {
    remaining: 1e9,
    threads: 2,
    chunkSize: 1e6,
    maxLen: Infinity,
    isAdjustable: true,
    workMs: 1e-6,
    sendMs: 0,
    carriesItems: true,
    maxPending: 1,
    canRevoke: true,
  };

  test.each([
    ['a size that the user chose stands', { isAdjustable: false, sendMs: 1 }, 1e6],
    ['a list of items stays short', {}, LONGEST_LIST],
    ['a range need not', { carriesItems: false }, 1e6],
    ['items that are slow to send go singly', { sendMs: 1 }, 1],
    ['awaited items come by their concurrency', { sendMs: 1, maxPending: 16 }, 16],
    ['many threads do not break maxLen', { chunkSize: 5, maxLen: 5, threads: 64 }, 5],
  ])('%s', (_name, more, size) => expect(offerSize({ ...facts, ...more })).toBe(size));

  test('a worker that is still starting gets only long ones', () => {
    expect(positionsAhead(facts, 100, false)).toBe(0);
    expect(positionsAhead(facts, 100, true)).toBeGreaterThan(100);
    expect(positionsAhead({ ...facts, workMs: 1 }, 100, false)).toBeGreaterThan(100);
  });

  test('a long one that cannot be taken back is the only one', () => {
    expect(positionsAhead({ ...facts, workMs: 1, canRevoke: false }, 100, true)).toBe(100);
  });
});
