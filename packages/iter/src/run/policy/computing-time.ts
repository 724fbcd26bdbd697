import type { RunContext } from '../context.js';

/** The first look at a run none of whose items has ended. Each further one comes twice as late. */
const FIRST_LOOK_MS = 25;
const LAST_LOOK_MS = 400;

/** How long the calling thread has computed since an async phase began. */
export class ComputingTime {
  readonly #began: number;
  #stopTimer: (() => void) | undefined;

  /** Many items start at once and end together, so it wakes the run in between. */
  constructor(private readonly run: RunContext) {
    this.#began = this.#now();
    this.#wakeAfter(FIRST_LOOK_MS);
  }

  get ms(): number {
    return this.#now() - this.#began;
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
      this.#wakeAfter(2 * ms);
      this.run.wake();
    });
  }
}
