// What a run decides about its workers before it has a phase.
import { workersBeforeTiming } from '@pariter/core';
import type { Segment } from '../../compile/segment.js';
import type { RunContext } from '../context.js';

/** The workers that a run is sure to use at its start, which can boot while its closures are read. */
function workersToStartEarly(run: RunContext, { shape, flow, callbacks }: Segment): number {
  if (!run.callerWorks) return 1;
  if (shape.workMs !== undefined || run.threads === 1 || flow.count === undefined) return 0;
  const left = flow.count - 1;
  const guessed = workersBeforeTiming(left, Math.min(run.threads - 1, left), 0);
  const { closures } = run.platform;
  const mayBeSlow =
    guessed > 0 && run.callbacks.isSimple && callbacks.some(({ fn }) => !closures.isTrivial(fn));
  return mayBeSlow ? guessed : 0;
}

/** Through a package, this many items are likely to be long work. */
const MANY_ITEMS = 500;

/** Has workers boot while the run's closures are read, where that is likely to pay. */
export function startFirstWorkers(run: RunContext, segment: Segment): void {
  const { admission, callbacks, threads } = run;
  const early = workersToStartEarly(run, segment);
  if (early > 0) admission.prestart(early);
  // A first capture may search the loaded packages, which takes as long as a worker's start.
  if (threads > 1 && (segment.flow.count ?? Infinity) >= MANY_ITEMS)
    callbacks.beforeSlowCapture = () => admission.prestart(1);
}
