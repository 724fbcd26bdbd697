import { node } from './support.js';

test('every promise settles rightly while workers die, signals fire and pools close', async () => {
  const { stdout } = await node(['--expose-gc', 'soak.js', '900', '150']);
  expect(stdout).toContain('hangs: 0\nwrong: 0\nleaks: 0\n');
  const outcomes = JSON.parse(/^outcomes: (.*)$/m.exec(stdout)[1]);
  expect(outcomes.right).toBeGreaterThan(400);
  for (const fault of ['aborted', 'WorkerCrashError', 'PoolClosedError']) {
    expect(outcomes[fault]).toBeGreaterThan(0);
  }
});
