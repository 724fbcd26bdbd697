/** A thread of the simulated machine. It does one thing at a time, by a clock of its own. */
export interface SimulatedThread {
  now: number;
}

/** Runs the threads' events in the order of simulated time. Each thread has a core to itself. */
export class Clock {
  current: SimulatedThread = { now: 0 };
  #events = [];

  /** Moves the current thread's clock on. */
  spend(ms: number) {
    this.current.now += ms;
  }

  /** Has `thread` run `action` once it is free, and at least `delayMs` from now. */
  schedule(thread: SimulatedThread, delayMs: number, action: () => void) {
    this.#events.push({ thread, due: this.current.now + delayMs, action });
  }

  /** Runs events until there are none. Meanwhile `performance.now()` is the current thread's time. */
  run(start: () => void) {
    const [realNow, caller] = [performance.now, this.current];
    performance.now = () => this.current.now;
    try {
      start();
      for (let event; (event = this.#next());) {
        this.current = event.thread;
        this.current.now = Math.max(this.current.now, event.due);
        event.action();
      }
    } finally {
      performance.now = realNow;
      this.current = caller;
    }
  }

  #next() {
    let [best, bestTime] = [-1, Infinity];
    this.#events.forEach(({ thread, due }, index) => {
      const time = Math.max(thread.now, due);
      if (time < bestTime) [best, bestTime] = [index, time];
    });
    return best < 0 ? undefined : this.#events.splice(best, 1)[0];
  }
}
