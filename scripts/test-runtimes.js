/**
 * Runs the conformance suite on each runtime, or on those named as arguments. Each comes from its
 * npm package, and is kept in .cache/runtimes.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const suite = join(root, 'packages/pariter/test/conformance/run.js');

const node = (range) => [`node${range}`, { command: 'node', range, args: [] }];
const runtimes = new Map([
  // The first is the oldest that `engines` allows.
  ...['20.16.0', '20', '22', '24', '26'].map(node),
  ['bun', { command: 'bun', range: '1', args: [] }],
  ['deno', { command: 'deno', range: '2', args: ['run', '--allow-all'] }],
]);

/** The path of a runtime's executable, which is installed if need be. */
function install(name, { command, range }) {
  const folder = join(root, '.cache/runtimes', name);
  const executable = join(folder, 'node_modules/.bin', command);
  if (!existsSync(executable)) {
    mkdirSync(folder, { recursive: true });
    const manifest = { private: true, dependencies: { [command]: range } };
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
    const args = ['install', '--no-audit', '--no-fund', '--loglevel=error', '--prefix', folder];
    spawnSync('npm', args, { cwd: folder, stdio: 'inherit' });
  }
  return executable;
}

function test(name) {
  const runtime = runtimes.get(name);
  const executable = install(name, runtime);
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  const { stdout } = spawnSync(executable, ['--version'], { env, encoding: 'utf8' });
  const version = stdout?.match(/\d+\.\d+\.\d+/)?.[0];
  if (!version) return { title: name, outcome: 'FAILED to install or start' };
  const title = `${runtime.command} ${version}`;
  console.log(`\n== ${title}`);
  const options = { cwd: root, env, stdio: 'inherit', timeout: 300_000 };
  const { status } = spawnSync(executable, [...runtime.args, suite], options);
  return { title, outcome: status === 0 ? 'ok' : 'FAILED' };
}

const names = process.argv.length > 2 ? process.argv.slice(2) : [...runtimes.keys()];
const unknown = names.filter((name) => !runtimes.has(name));
if (unknown.length > 0) {
  console.error(`Unknown runtime ${unknown[0]}. Choose from: ${[...runtimes.keys()].join(', ')}.`);
  process.exit(2);
}

const results = names.map(test);
console.log();
for (const { title, outcome } of results) console.log(`${title.padEnd(16)}${outcome}`);
process.exitCode = results.every(({ outcome }) => outcome === 'ok') ? 0 : 1;
