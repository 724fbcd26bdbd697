/** How long a thread works before it lets its event loop run, in milliseconds. */
export const SLICE_MS = 2;

/** Calls `action` until it gives false, or for a slice at most. Gives its first answer. */
export function repeatForSlice(action: () => boolean): boolean {
  if (!action()) return false;
  const deadline = performance.now() + SLICE_MS;
  while (action() && performance.now() < deadline);
  return true;
}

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
  /** Work that was resting. It goes first, so that short work never waits for a round of the rest. */
  readonly #woken = new Set<Steppable>();
  /** Work that had more to do after its last step. */
  readonly #busy = new Set<Steppable>();
  #isBusyOwed = false;
  readonly #defer: (turn: () => void) => void;
  #deferred = false;

  /** @param defer - Calls its argument in a later turn of the event loop, as `setImmediate` does. */
  constructor(defer: (turn: () => void) => void) {
    this.#defer = defer;
  }

  /** Has `work` stepped soon, and again for as long as it has more to do. */
  wake(work: Steppable): void {
    if (!this.#busy.has(work)) this.#woken.add(work);
    if (this.#deferred) return;
    this.#deferred = true;
    this.#defer(this.#turn);
  }

  /** Forgets `work` until it is woken again. */
  remove(work: Steppable): void {
    this.#woken.delete(work);
    this.#busy.delete(work);
  }

  readonly #turn = (): void => {
    const deadline = performance.now() + SLICE_MS;
    // Counted now, since work that ends its step early wants the event loop to run before its next.
    const [woken, busy] = [this.#woken.size, this.#busy.size];
    try {
      const hasTime = this.#isBusyOwed || this.#serve(this.#woken, woken, deadline);
      this.#isBusyOwed = !hasTime && busy > 0;
      if (hasTime) this.#serve(this.#busy, busy, deadline);
    } finally {
      this.#deferred = this.#woken.size + this.#busy.size > 0;
      if (this.#deferred) this.#defer(this.#turn);
    }
  };

  /** Steps the first `count` of `queue`. False if the time ran out. */
  #serve(queue: Set<Steppable>, count: number, deadline: number): boolean {
    for (const work of queue) {
      if (count-- === 0) break;
      queue.delete(work);
      // Unfinished work goes to the back, which makes this a round robin.
      if (work.step(deadline)) {
        this.#woken.delete(work);
        this.#busy.add(work);
      }
      if (performance.now() >= deadline) return false;
    }
    return true;
  }
}
