/** How long a thread works before it lets its event loop run, in milliseconds. */
export const SLICE_MS = 2;

/** Work that can be done a slice at a time. */
export interface Steppable {
  /** Works until about `deadline`, a `performance.now()` time. True if it has more to do at once. */
  step(deadline: number): boolean;
}

/**
 * Shares one thread among many pieces of work and its event loop. However many are waiting, the
 * event loop gets a turn after each slice.
 */
export class Scheduler {
  readonly #waiting = new Set<Steppable>();
  readonly #defer: (turn: () => void) => void;
  #deferred = false;

  /** @param defer - Calls its argument in a later turn of the event loop, as `setImmediate` does. */
  constructor(defer: (turn: () => void) => void) {
    this.#defer = defer;
  }

  /** Has `work` stepped soon, and again for as long as it has more to do. */
  wake(work: Steppable): void {
    this.#waiting.add(work);
    if (this.#deferred) return;
    this.#deferred = true;
    this.#defer(this.#turn);
  }

  /** Forgets `work` until it is woken again. */
  remove(work: Steppable): void {
    this.#waiting.delete(work);
  }

  readonly #turn = (): void => {
    const deadline = performance.now() + SLICE_MS;
    try {
      // Unfinished work goes to the back of the set, which makes this a round robin. Work that ends
      // its step early wants the event loop to run, so each gets one step a turn at most.
      let steps = this.#waiting.size;
      for (const work of this.#waiting) {
        this.#waiting.delete(work);
        if (work.step(deadline)) this.#waiting.add(work);
        if (--steps === 0 || performance.now() >= deadline) break;
      }
    } finally {
      this.#deferred = this.#waiting.size > 0;
      if (this.#deferred) this.#defer(this.#turn);
    }
  };
}
