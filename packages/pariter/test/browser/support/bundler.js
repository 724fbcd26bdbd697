import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { promisify } from 'node:util';

const command = (setup, { root, folder }) => [
  join(root, 'packages/pariter/test/browser/fixtures/bundle.js'),
  setup,
  folder,
];

/** Builds a project into its out/, with one of the set-ups in fixtures/bundle.js. */
export async function bundle(project, setup) {
  await promisify(execFile)(process.execPath, command(setup, project));
}

/** Calls `action` with the address at which Vite's dev server has the project. */
export async function withDevServer(project, action) {
  const stdio = ['pipe', 'pipe', 'inherit'];
  const vite = spawn(process.execPath, command('vite-dev', project), { stdio });
  const exited = once(vite, 'exit');
  try {
    const [address] = await Promise.race([once(vite.stdout, 'data'), exited]);
    await action(String(address).trim());
  } finally {
    vite.kill();
    await exited;
  }
}
