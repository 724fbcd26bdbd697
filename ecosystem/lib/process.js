import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const TIMEOUT_MS = 120_000;

/** Node's options for a process that logs pariter's reports and warnings. */
export const RECORDING = ['--require', join(import.meta.dirname, 'record.cjs')];

/** Runs Node in a fresh process. `exit` is its exit code, or the signal that ended it. */
export function runNode(args, { cwd, env, timeout = TIMEOUT_MS }) {
  const start = performance.now();
  const { status, signal, stdout, stderr } = spawnSync(
    process.execPath,
    ['--no-warnings', ...args],
    { cwd, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: Infinity, timeout },
  );
  return { ms: performance.now() - start, exit: signal ?? status, stdout, stderr };
}

/** Calls `run(nodeOptions)`, which runs Node in `cwd`, and adds pariter's reports and warnings. */
export function record(cwd, run) {
  const log = join(cwd, 'events.ndjson');
  writeFileSync(log, '');
  const result = run(RECORDING);
  const lines = readFileSync(log, 'utf8').split('\n').filter(Boolean);
  const all = (key) => lines.flatMap((line) => JSON.parse(line)[key] ?? []);
  return { ...result, reports: all('report'), warnings: all('warning') };
}
