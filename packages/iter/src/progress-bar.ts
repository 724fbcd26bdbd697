import { optionsChecker } from '@pariter/core';
import { finalProgress } from './run/progress.js';
import type { Progress } from './settings.js';

/** Where a progress bar is drawn. `process.stderr` is one. */
export interface ProgressOutput {
  readonly isTTY?: boolean | undefined;
  write(text: string): unknown;
}

/** Options of {@link progressBar}. */
export interface ProgressBarOptions {
  /** Shown before the bar. */
  label?: string | undefined;
  /** Default: standard error, or the console where there is none. */
  output?: ProgressOutput | undefined;
}

const checkOptions = optionsChecker<ProgressBarOptions>(
  {
    label: (label) => typeof label === 'string',
    output: (output) => typeof (output as ProgressOutput | null)?.write === 'function',
  },
  'an object whose only options are label, a string, and output, a stream',
);

const WIDTH = 30;
/** Where lines cannot be redrawn, as in a log file, one is written at most this often. */
const LOG_INTERVAL_MS = 1000;

/**
 * A listener for `onProgress` that draws a bar in a terminal, and writes plain lines elsewhere.
 *
 * @example
 * await par(files).map(convert).onProgress(progressBar({ label: 'converting' })).collect();
 */
export function progressBar(options: ProgressBarOptions = {}): (progress: Progress) => void {
  const { label, output = defaultOutput() } = checkOptions('The options of progressBar', options);
  let loggedAt = -Infinity;
  return (progress) => {
    const { done, total } = progress;
    const isLast = finalProgress.has(progress);
    const line = [label, describe(done, total)].filter(Boolean).join(' ');
    if (output.isTTY) {
      output.write(`\r${line}\x1b[K${isLast ? '\n' : ''}`);
    } else if (isLast || performance.now() - loggedAt >= LOG_INTERVAL_MS) {
      loggedAt = performance.now();
      output.write(`${line}\n`);
    }
  };
}

function describe(done: number, total: number | undefined): string {
  if (total === undefined) return `${done} items`;
  const share = total === 0 ? 1 : Math.min(done / total, 1);
  const bar = '█'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '░');
  return `${bar} ${String(Math.floor(share * 100)).padStart(3)}% ${done}/${total}`;
}

function defaultOutput(): ProgressOutput {
  const { process } = globalThis as { process?: { stderr?: ProgressOutput } };
  return process?.stderr ?? { write: (text) => console.log(text.trimEnd()) };
}
