import { cpuQuota } from '../src/threads/cpus.js';
import { withoutPreloads } from '../src/threads/flags.js';
import { parseCpuList } from '../src/threads/pin.js';

const v1 = (folder, quota) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${folder}/cpu.cfs_period_us`]: '100000\n',
});

test.each([
  ['no cgroups', undefined, {}, Infinity],
  ['v2 without a limit', '0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['v2 in a container', '0::/\n', { 'cpu.max': '150000 100000\n' }, 1.5],
  [
    'v2 with a tighter ancestor',
    '0::/pods/web\n',
    { 'pods/web/cpu.max': '800000 100000\n', 'pods/cpu.max': '100000 50000\n' },
    2,
  ],
  ['v1 without a limit', '3:cpu:/\n', v1('cpu', -1), Infinity],
  ['v1 on a host', '5:cpuset:/\n4:cpu,cpuacct:/job\n', v1('cpu,cpuacct/job', 300000), 3],
  ['v1 in a container', '4:cpuacct,cpu:/docker/abc\n0::/\n', v1('cpu', 50000), 0.5],
  ['files that make no sense', '0::/\n', { 'cpu.max': '' }, Infinity],
])('the CPU quota with %s', (_, groups, files, cpus) => {
  const read = (path) =>
    path === '/proc/self/cgroup' ? groups : files[path.replace('/sys/fs/cgroup/', '')];
  expect(cpuQuota(read)).toBe(cpus);
});

test('a list of CPUs', () => {
  expect(parseCpuList('\t0-2,5,10-11')).toEqual([0, 1, 2, 5, 10, 11]);
});

test("workers keep loaders and other flags, but not the application's preloads", () => {
  const loaders = [
    '--import',
    'tsx',
    '--require=/app/node_modules/tsx/dist/preflight.cjs',
    '-r',
    '"/my app/.pnp.cjs"',
  ];
  const preloads = ['-r', 'dotenv/config', '--import=./metrics.js', '--import', './my-tsx.js'];
  expect(withoutPreloads([...preloads, '--no-addons', ...loaders])).toEqual([
    '--no-addons',
    ...loaders,
  ]);
});
