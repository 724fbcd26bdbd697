import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const root = join(__dirname, '../../../..');

const PACKAGES = ['big.js', 'lodash', 'p-limit', 'semver', 'zod'];
const TOOLS = ['ts-jest', 'tsx', 'typescript', 'vitest'];

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

/** An application that has the build installed, and a folder of fixtures as its own files. */
export function createProject(fixture?: string): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pariter closures ')));
  folders.push(folder);
  if (fixture) cpSync(join(__dirname, 'fixtures', fixture), folder, { recursive: true });
  const modules = join(folder, 'node_modules');
  mkdirSync(join(modules, 'pariter'), { recursive: true });
  for (const path of ['package.json', 'dist']) {
    cpSync(join(root, path), join(modules, 'pariter', path), { recursive: true });
  }
  for (const name of [...PACKAGES, ...TOOLS]) {
    symlinkSync(realpathSync(join(root, 'node_modules', name)), join(modules, name), 'junction');
  }
  return folder;
}

/** Runs Node in a folder, and gives what it printed. It rejects unless Node exits with 0. */
export function node(cwd: string, args: string[], env = {}): Promise<string> {
  const options = { cwd, env: { ...process.env, ...env }, timeout: 110_000 };
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}
