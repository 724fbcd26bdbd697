import { Dirent, readdirSync, Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { par } from 'pariter';

const list = () =>
  readdirSync('packages/core', { withFileTypes: true }).map((entry) => ({
    entry,
    stats: statSync(join('packages/core', entry.name)),
  }));

const describeFile = ({ entry, stats }) => [
  Object.entries(entry),
  [entry.isFile(), entry.isDirectory(), entry instanceof Dirent],
  [stats.isFile(), stats.isDirectory(), stats.size, stats.mtime.getTime(), stats instanceof Stats],
];

test('directory entries and stats arrive in items', async () => {
  const files = list();
  expect(new Set(files.map(({ entry }) => entry.isFile())).size).toBe(2);
  expect(await par(files).map(describeFile).offload().collect()).toEqual(files.map(describeFile));
});

test('directory entries and stats arrive in results', async () => {
  const [files] = await par([0]).map(list).offload().collect();
  expect(files.map(describeFile)).toEqual(list().map(describeFile));
});
