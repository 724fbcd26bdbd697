import type { PoolPlatform } from '../platform.js';
import { NOBODY } from '../protocol.js';
import type { Activity } from './activity.js';

// Time is counted in ticks, so that a pause of the pool's own thread is not held against a worker.
const TICK_MS = 50;
const GRACE_TICKS = 3;
/** Ending the worker would fail somebody else's pending promise, so a slow item gets longer. */
const LONG_GRACE_TICKS = 100;

/** The worker that a {@link Watchdog} looks at. */
export interface Watched {
  readonly activity: Activity;
  /** The ids with code under way outside their steps. */
  readonly holding: ReadonlySet<number>;
  ping(): Promise<void>;
  /** Ends the worker. `certain` says that it has started nothing since `culprit`. */
  replace(culprit: number, certain: boolean): void;
}

/** Ends a worker that stays stuck in the code of a closed job or a cancelled task. */
export class Watchdog {
  readonly #worker: Watched;
  readonly #after: PoolPlatform['after'];
  readonly #abandoned = new Set<number>();
  #cancelTick: (() => void) | undefined;
  #answered = true;
  #suspect = NOBODY;
  #strikes = 0;

  constructor(worker: Watched, after: PoolPlatform['after']) {
    this.#worker = worker;
    this.#after = after;
  }

  /** Whether the worker is now inside code whose result nobody wants. */
  get suspicious(): boolean {
    if (this.#abandoned.size === 0) return false;
    return this.#strikes > 0 || this.#abandoned.has(this.#worker.activity.running);
  }

  /** Starts to watch `id`, until it is cleared. */
  watch(id: number): void {
    this.#abandoned.add(id);
    this.#cancelTick ??= this.#after(TICK_MS, this.#tick);
  }

  /** None of the code of `id` is under way any more. */
  clear(id: number): void {
    this.#abandoned.delete(id);
  }

  stop(): void {
    this.#abandoned.clear();
    this.#cancelTick?.();
  }

  readonly #tick = (): void => {
    this.#cancelTick = undefined;
    if (this.#abandoned.size === 0) {
      this.#strikes = 0;
      return;
    }
    this.#cancelTick = this.#after(TICK_MS, this.#tick);
    if (this.#answered) this.#ping();
    else this.#judge();
  };

  #ping(): void {
    this.#answered = false;
    this.#strikes = 0;
    this.#suspect = this.#worker.activity.running;
    void this.#worker.ping().then(() => (this.#answered = true));
  }

  #judge(): void {
    const { activity, holding } = this.#worker;
    const { running } = activity;
    const othersHold = [...holding].some((id) => !this.#abandoned.has(id));
    // Outside a step, the code is some holder's, and blame is sure only if all are abandoned.
    const guilty =
      running === NOBODY ? holding.size > 0 && !othersHold : this.#abandoned.has(running);
    this.#strikes = guilty && running === this.#suspect ? this.#strikes + 1 : 0;
    this.#suspect = running;
    if (this.#strikes < (othersHold ? LONG_GRACE_TICKS : GRACE_TICKS) || !activity.drained) return;
    const state = activity.freeze(running);
    if (state !== 'moved on') this.#worker.replace(running, state === 'frozen' && activity.drained);
  }
}
