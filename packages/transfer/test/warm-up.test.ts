import { WarmUp } from '../src/capture/warm-up.js';

const LARGE_LOAD_MS = 200;

/** After how much of `totalMs` a thread is started, if the engine's helpers use `share` of a core. */
function startedAfter(totalMs, share, { loadMs = LARGE_LOAD_MS, guess = (_) => 1 } = {}) {
  const warmUp = new WarmUp();
  for (let workedMs = 10; workedMs < totalMs; workedMs *= 1.25) {
    const work = { workedMs, aheadMs: (totalMs - workedMs) * guess(workedMs) };
    if (warmUp.repays(work, { busyMs: workedMs, helperMs: share * workedMs }, loadMs))
      return workedMs;
  }
  return undefined;
}

test('three seconds repay a thread where the second core is free, and not where the engine uses it', () => {
  expect(startedAfter(3000, 0.05)).toBeLessThan(350);
  expect(startedAfter(3000, 0.7)).toBeUndefined();
});

test('long work repays one either way', () => {
  expect(startedAfter(20_000, 0.7)).toBeLessThan(350);
});

test('one estimate that is far too high starts none', () => {
  const guess = (workedMs) => (workedMs > 400 && workedMs < 500 ? 50 : 1);
  expect(startedAfter(3000, 0.7, { guess })).toBeUndefined();
});

test('the end of a long warm-up is no reason to start one for the rest', () => {
  const warmUp = new WarmUp();
  const repays = [100, 500, 1000, 2000, 4000].map((busyMs) => {
    const use = { busyMs, helperMs: 0.8 * Math.min(busyMs, 2000) };
    return warmUp.repays({ workedMs: busyMs, aheadMs: 6000 - busyMs }, use, LARGE_LOAD_MS);
  });
  expect(repays).not.toContain(true);
});

test('a small program does not wait', () => {
  expect(startedAfter(300, 0.7, { loadMs: 20 })).toBe(10);
});
