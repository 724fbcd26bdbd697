import type { AnalysisHistory } from '../../compile/shape.js';

/** Reading code beyond a few helpers takes several milliseconds, even when all goes well. */
const LEAST_WORK_MS = 20;
/** An analysis that every run repeats may take a third of the work, and one that has failed a twentieth. */
const WORK_PER_REPEAT = 3;
const WORK_PER_FAILURE = 20;

/** How much work must be ahead before a run's callbacks are analysed. */
export function workToRepayMs(
  { repeatedMs, hasFailed, hasSucceeded }: AnalysisHistory,
  isSimple: boolean,
): number {
  const least = isSimple || hasSucceeded ? 0 : LEAST_WORK_MS;
  return Math.max(least, repeatedMs * (hasFailed ? WORK_PER_FAILURE : WORK_PER_REPEAT));
}

/** What a run knows of its work, for its analysis. */
export interface WorkAhead {
  readonly aheadMs: number;
  /** How much has been done. Infinity if earlier runs have warmed the code up. */
  readonly workedMs: number;
}

/** Whether a step that did not repay its cost `before` is worth another look. */
export const hasGrown = (before: WorkAhead, now: WorkAhead): boolean =>
  now.aheadMs > 1.5 * before.aheadMs || now.workedMs > 1.25 * before.workedMs;
