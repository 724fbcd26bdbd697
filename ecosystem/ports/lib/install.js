import { execSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

export const folder = join(import.meta.dirname, '..');

export function install() {
  const [lockfile, installed] = ['npm-shrinkwrap.json', 'node_modules/.installed'].map((name) =>
    join(folder, name),
  );
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(lockfile))) return;
  execSync('npm ci --no-audit --no-fund --loglevel=error', { cwd: folder, stdio: 'inherit' });
  cpSync(lockfile, installed);
}

/** Every port in tools/, each named after its file. They load without an install. */
export const ports = await Promise.all(
  readdirSync(join(folder, 'tools')).map(async (file) => ({
    name: basename(file, '.js'),
    ...(await import(`../tools/${file}`)).default,
  })),
);
