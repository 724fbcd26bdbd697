// What a run decides about its workers before it has a phase.
import { workersBeforeTiming } from '@pariter/core';
import type { Segment } from '../../compile/segment.js';
import { currentPlatform } from '../../platform.js';
import { defaultSettings, type Settings } from '../../settings.js';
import type { RunContext } from '../context.js';

/** The workers that a run is sure to use at its start, which can boot while its closures are read. */
export function workersToStartEarly(run: RunContext, { shape, flow, callbacks }: Segment): number {
  if (!run.callerWorks) return 1;
  if (shape.workMs !== undefined || run.threads === 1 || flow.count === undefined) return 0;
  const left = flow.count - 1;
  const guessed = workersBeforeTiming(left, Math.min(run.threads - 1, left), 0);
  const { closures } = run.platform;
  return guessed > 0 && callbacks.some(({ fn }) => !closures.isTrivial(fn)) ? guessed : 0;
}

/** Through a package, this many items are likely to be long work. */
const MANY_ITEMS = 500;

/** Whether a worker should boot while a first capture searches the loaded packages. */
export const startsDuringSlowCapture = ({ threads }: RunContext, { flow }: Segment): boolean =>
  threads > 1 && (flow.count ?? Infinity) >= MANY_ITEMS;

/** So many runs of one shape at once are the levels of a recursion, or a busy server's requests. */
const MANY_RUNS = 16;
const FEW_ITEMS = 256;

/**
 * Whether a short async run should keep to the caller, since others like it can occupy the workers.
 * Capturing its callbacks would cost many times what a level of a recursion does.
 */
export function isOneOfMany({ isAsync, shape, flow }: Segment, settings: Settings): boolean {
  if (!isAsync || shape.runs <= MANY_RUNS) return false;
  if (currentPlatform().offloadsByDefault || settings.provider?.openQueue) return false;
  return settings.params === defaultSettings.params && (flow.count ?? Infinity) <= FEW_ITEMS;
}
