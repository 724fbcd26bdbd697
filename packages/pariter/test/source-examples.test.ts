import { spawnSync } from 'node:child_process';
import { mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { newPath, saved } from './text/support.js';

function run(example, args = [], { input = '', threads = '' } = {}) {
  const program = join(__dirname, '../../../docs/examples', example);
  const env = { ...process.env, ...(threads && { PARITER_NUM_THREADS: threads }) };
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...args], {
    input,
    env,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

describe('log-stats', () => {
  const requests = () =>
    Array.from({ length: 50_000 }, (_, i) =>
      JSON.stringify({ path: `/${i}`, status: i % 10 ? 200 : 503, ms: i % 100 }),
    );

  test('reads the sample, a file and gzip from a pipe', () => {
    expect(run('log-stats.js').stdout).toContain('5 requests, of which 1 failed\nmean 270.0 ms');
    const text = requests().join('\n');
    const stdout = '50000 requests, of which 5000 failed\nmean 49.5 ms\nslowest 99 ms, for /99\n';
    const success = { status: 0, stdout, stderr: '' };
    expect(run('log-stats.js', [saved(text)])).toEqual(success);
    expect(run('log-stats.js', ['/dev/stdin'], { input: gzipSync(text) })).toEqual(success);
  });

  test.each([
    ['{"path":"/","status":"ok","ms":1}', /^Line 40001: .*expected number.*at status/s],
    ['{"path":', /^Line 40001: .*JSON/],
  ])('names the first bad line: %s', (line, message) => {
    const lines = Object.assign(requests(), { 7: '', 40_000: line, 40_001: '?', 49_000: '?' });
    const { status, stdout, stderr } = run('log-stats.js', [saved(lines.join('\n'))]);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(message);
  });
});

test('hash-tree follows names and contents, whatever the threads', () => {
  const root = newPath();
  for (let i = 0; i < 60; i++) {
    mkdirSync(join(root, `${i % 3}/${i % 4}`), { recursive: true });
    writeFileSync(join(root, `${i % 3}/${i % 4}/${i}.bin`), Buffer.alloc(i * 30_000, i));
  }
  symlinkSync('..', join(root, '0/loop'));
  const hash = (options?) => run('hash-tree.js', [root], options).stdout;

  const first = hash();
  expect(first).toMatch(/^[0-9a-f]{64} {2}77 entries\n$/);
  expect(hash({ threads: '1' })).toBe(first);
  writeFileSync(join(root, '2/3/59.bin'), Buffer.alloc(59 * 30_000, 59).fill(0, 1_700_000));
  const changed = hash();
  renameSync(join(root, '2/3/59.bin'), join(root, '2/3/59.dat'));
  expect(new Set([first, changed, hash()]).size).toBe(3);
});

test('particles loses none, and draws what one thread draws', () => {
  const shared = run('particles.js', ['300000']);
  expect(shared.stdout).toMatch(/@.*\n300000 particles on the grid\n$/s);
  expect(run('particles.js', ['300000'], { threads: '1' })).toEqual(shared);
});
