import type { RunContext } from '../context.js';

/** The first look at a run none of whose items has ended. Each further one comes twice as late. */
const FIRST_LOOK_MS = 1;
const LAST_LOOK_MS = 400;
/** Items that start together compute in a row, with no look in between. So the first few go ahead. */
const PENDING_BY_LOOK = [1, 4];

/** How long the calling thread has computed since an async phase began. */
export class ComputingTime {
  readonly #began: number;
  #looks = 0;
  /** The last two times at which it had doubled, with how many items had been started by then. */
  #marks = [{ ms: 0, started: 0 }];
  #stopTimer: (() => void) | undefined;

  /** Many items start at once and end together, so it wakes the run in between. */
  constructor(private readonly run: RunContext) {
    this.#began = this.#now();
    this.#wakeAfter(FIRST_LOOK_MS);
  }

  get ms(): number {
    return this.#now() - this.#began;
  }

  /** The time for each of the items that have been started lately. The first ones load and compile code. */
  msPerItem(started: number): number {
    const { ms } = this;
    const last = this.#marks.at(-1)!;
    if (ms >= 2 * last.ms && started > last.started) this.#marks = [last, { ms, started }];
    const from = this.#marks[0]!;
    // Where items start in bursts, a stretch may have few starts and much of their work.
    return Math.min((ms - from.ms) / (started - from.started), ms / started);
  }

  /** How many blocks may be pending, so that the next look comes soon. */
  get mostPending(): number {
    return PENDING_BY_LOOK[this.#looks] ?? Infinity;
  }

  stop(): void {
    this.#stopTimer?.();
  }

  #now(): number {
    return performance.now() - this.run.platform.idleMs!();
  }

  #wakeAfter(ms: number): void {
    if (ms > LAST_LOOK_MS) return;
    this.#stopTimer = this.run.platform.delay(ms, () => {
      this.#looks++;
      this.#wakeAfter(2 * ms);
      this.run.wake();
    });
  }
}
