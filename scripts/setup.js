/**
 * Installs the workspace unless it matches the lockfile already. It needs only Node and npm, so
 * `npm start` and `npm test` work on a fresh clone.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const read = (path) => existsSync(join(root, path)) && readFileSync(join(root, path), 'utf8');

// pnpm keeps a copy of the lockfile that it last installed.
const installed = read('node_modules/.pnpm/lock.yaml');
const npmInstalled = read('node_modules/.package-lock.json');

if (npmInstalled || installed !== read('pnpm-lock.yaml')) {
  // `npm install` brings only what the build needs, in a layout that pnpm cannot add to.
  if (npmInstalled) rmSync(join(root, 'node_modules'), { recursive: true });
  console.error('Installing the workspace with pnpm 10.');
  const command = 'npx --yes pnpm@10 install --frozen-lockfile --ignore-scripts --prod=false';
  const { status } = spawnSync(`${command} --reporter=append-only --loglevel=error`, {
    cwd: root,
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
  });
  if (status !== 0) {
    console.error(`The install failed. To try it by hand: ${command}`);
    process.exitCode = 1;
  }
}
