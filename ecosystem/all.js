/**
 * Runs the suites one after another, and goes on after one that fails. Given names, it runs only the
 * suites that have a match.
 */
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { hosts } from './hosts/hosts.js';
import { choose } from './lib/choose.js';
import { ports } from './ports/lib/install.js';

const programs = readdirSync(join(import.meta.dirname, 'programs'))
  .filter((name) => name !== 'lib')
  .map((name) => ({ name }));
const SUITES = { 'run.js': programs, 'ports/run.js': ports, 'hosts/run.js': hosts };

const wanted = process.argv.slice(2);
const scripts = Object.keys(SUITES).filter((script) => choose(SUITES[script], wanted).length > 0);
if (scripts.length === 0) {
  console.error(`No suite has a name that contains: ${wanted.join(', ')}.`);
  process.exitCode = 1;
}
for (const script of scripts) {
  const args = [join(import.meta.dirname, script), ...wanted];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
