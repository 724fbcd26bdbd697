import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TIMEOUT_MS = 120_000;

/** Node's options for a process that logs pariter's reports and warnings. */
export const RECORDING = ['--require', join(import.meta.dirname, 'record.cjs')];

/**
 * Runs Node in a fresh process. `exit` is its exit code, or the signal that ended it. It prints to
 * files, since a tool that calls `process.exit` loses whatever a pipe has not taken by then.
 */
export function runNode(args, { cwd, env, timeout = TIMEOUT_MS }) {
  const folder = mkdtempSync(join(tmpdir(), 'pariter-output-'));
  const paths = ['stdout', 'stderr'].map((name) => join(folder, name));
  const files = paths.map((path) => openSync(path, 'w'));
  try {
    const start = performance.now();
    const { status, signal } = spawnSync(process.execPath, ['--no-warnings', ...args], {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', ...files],
      timeout,
    });
    const ms = performance.now() - start;
    const [stdout, stderr] = paths.map((path) => readFileSync(path, 'utf8'));
    return { ms, exit: signal ?? status, stdout, stderr };
  } finally {
    for (const file of files) closeSync(file);
    rmSync(folder, { recursive: true });
  }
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
