import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './bundle.js';

/** Each public entry's source in packages/pariter/src, and its rolled-up declarations in dist/. */
export const entries = [
  { name: 'node', source: 'node/exports', rollup: 'node.d.cts' },
  { name: 'web', source: 'web/exports', rollup: 'web/index.d.ts' },
  { name: 'plugin', source: 'plugin', rollup: 'plugin.d.cts' },
  { name: 'bullmq', source: 'bullmq/exports', rollup: 'bullmq.d.cts' },
].filter(({ source }) => existsSync(join(root, `packages/pariter/src/${source}.ts`)));

const changedAt = (...path) =>
  statSync(join(root, ...path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Whether the rolled-up declarations are newer than every source file and build script. */
export function typesAreFresh() {
  const builtAt = Math.min(...entries.map(({ rollup }) => changedAt('dist', rollup)));
  const sources = readdirSync(join(root, 'packages')).map((name) => `packages/${name}/src`);
  return [...sources, 'scripts/build']
    .filter((folder) => existsSync(join(root, folder)))
    .every((folder) =>
      readdirSync(join(root, folder), { recursive: true }).every(
        (file) => changedAt(folder, file) < builtAt,
      ),
    );
}
