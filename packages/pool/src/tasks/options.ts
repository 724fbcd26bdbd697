import { checker, checkSignal } from '@pariter/core';
import { checkOptions } from '../options.js';
import type { TaskOptions } from '../types.js';

const NONE: TaskOptions = {};

/** Checks the options that `method` got. */
export function checkTaskOptions(method: string, options: unknown): TaskOptions {
  if (options === undefined) return NONE;
  return checkOptions<TaskOptions>(`${method}: options`, options, {
    signal: checkSignal,
    timeoutMs: checker((ms) => typeof ms === 'number' && ms > 0, 'a number above 0'),
    priority: checker((n) => typeof n === 'number' && !Number.isNaN(n), 'a number'),
  });
}
