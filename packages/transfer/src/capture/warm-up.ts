// While V8 warms a large program up, its compiler and collector use much of a second core. A new thread
// repeats all of that, so on two cores it repays its start only on long work.
import type { CpuUse } from '../imports.js';
import type { CaptureRequest } from '../types.js';

/** Until so much work has been done, the first items say too little of the rest. */
const LEAST_WORKED_MS = 250;
/**
 * The work that repays a thread, while the engine's helpers use this `share` of a core. The busier they
 * are, the more a thread costs, and the more the items have yet to speed up. Fitted to the ports' timings.
 */
const workToRepayMs = (share: number): number => 300 + 4000 * share + 9000 * share ** 2;
/** Once they have calmed down, a thread must still repeat all that they have done so far, and more. */
const WORK_PER_HELPER_MS = 3;
/** Between these times to load, the rule counts for more and more. A smaller program is warm too soon to matter. */
const LOAD_MS = { small: 40, large: 60 };

type Work = Pick<CaptureRequest, 'aheadMs' | 'workedMs'>;

/** Follows one run's first items, to tell whether a second core could repay its own warm-up. */
export class WarmUp {
  readonly #looks: (Work & CpuUse)[] = [];
  #repays = false;

  /** `loadMs` is how long the program takes to load. */
  repays(work: Work, use: CpuUse, loadMs: number): boolean {
    const { workedMs } = work;
    if (this.#repays || workedMs === Infinity) return true;
    const size = Math.min(Math.max(loadMs - LOAD_MS.small, 0) / (LOAD_MS.large - LOAD_MS.small), 1);
    const looks = this.#looks;
    // One estimate may be of a stretch in which an item loaded code.
    const aheadMs = Math.min(work.aheadMs, looks.at(-1)?.aheadMs ?? Infinity);
    const before = looks.findLast((look) => look.workedMs <= workedMs / 2) ?? AT_START;
    looks.push({ aheadMs: work.aheadMs, workedMs, ...use });
    if (workedMs < size * LEAST_WORKED_MS) return false;
    const share = Math.max(use.helperMs - before.helperMs, 0) / (use.busyMs - before.busyMs);
    const warmAheadMs = aheadMs / (1 + (size * LEAST_WORKED_MS) / workedMs);
    const repeatMs = WORK_PER_HELPER_MS * (use.helperMs - looks[0]!.helperMs);
    return (this.#repays = warmAheadMs >= size * Math.max(workToRepayMs(size * share), repeatMs));
  }
}

const AT_START: CpuUse = { busyMs: 0, helperMs: 0 };
