import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** Installs a suite's packages, unless they match its lockfile already. */
export function installPackages(folder) {
  const [lockfile, installed] = ['npm-shrinkwrap.json', 'node_modules/.installed'].map((name) =>
    join(folder, name),
  );
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(lockfile))) return;
  execSync('npm ci --no-audit --no-fund --loglevel=error', { cwd: folder, stdio: 'inherit' });
  cpSync(lockfile, installed);
}

/** Copies the repository's last build of pariter, or the one in `PARITER=<folder>`. */
export function copyLibrary(destination) {
  const library = resolve(process.env.PARITER ?? join(import.meta.dirname, '../..'));
  for (const part of ['package.json', 'dist'])
    cpSync(join(library, part), join(destination, part), { recursive: true });
}

/** Writes a text as it is and any other value as JSON, and creates the folders on the way. */
export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
}
