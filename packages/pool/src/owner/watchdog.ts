import type { PoolPlatform } from '../platform.js';
import { NOBODY } from '../protocol.js';
import type { Activity } from './activity.js';

// Time is counted in ticks, so that a pause of the pool's own thread is not held against a worker.
const TICK_MS = 50;
const GRACE_TICKS = 3;
/** For code that may be innocent, or whose end would fail somebody else's pending promise. */
const LONG_GRACE_TICKS = 100;

/** The worker that a {@link Watchdog} looks at. */
export interface Watched {
  readonly activity: Activity;
  /** The ids with code under way outside their steps. */
  readonly holding: ReadonlySet<number>;
  readonly ready: boolean;
  /** How many jobs and tasks it has that are still wanted. */
  readonly load: number;
  ping(): Promise<void>;
  /** Ends the worker. `certain` says that it has started nothing since `culprit`. */
  replace(culprit: number, certain: boolean): void;
}

/** Ends a worker that stays in code whose result nobody wants. It looks only after a cancellation. */
export class Watchdog {
  readonly #worker: Watched;
  readonly #after: PoolPlatform['after'];
  /** Each with the tick at which it was abandoned, oldest first. */
  readonly #abandoned = new Map<number, number>();
  #ticks = 0;
  #doubts = false;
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
    if (this.#cancelTick === undefined) return false;
    return this.#strikes > 0 || this.#abandoned.has(this.#worker.activity.running);
  }

  /** Starts to watch `id`, until it is cleared. */
  watch(id: number): void {
    this.#abandoned.set(id, this.#ticks);
    this.#cancelTick ??= this.#after(TICK_MS, this.#tick);
  }

  /** Watches until the worker answers: a task was given up before the worker got to it. */
  doubt(): void {
    this.#doubts = true;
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
    this.#ticks++;
    if (this.#abandoned.size === 0 && !this.#doubts) {
      this.#strikes = 0;
      return;
    }
    this.#cancelTick = this.#after(TICK_MS, this.#tick);
    if (this.#isHaunted()) this.#worker.replace(NOBODY, true);
    else if (this.#answered) this.#ping();
    else this.#judge();
  };

  /** Whether its only work is async code that goes on long after it was cancelled. */
  #isHaunted(): boolean {
    const [since = this.#ticks] = this.#abandoned.values();
    return this.#ticks - since >= LONG_GRACE_TICKS && this.#worker.load === 0;
  }

  #ping(): void {
    this.#answered = false;
    this.#strikes = 0;
    this.#suspect = this.#worker.activity.running;
    void this.#worker.ping().then(() => {
      this.#answered = true;
      this.#doubts = false;
      this.#strikes = 0;
    });
  }

  #judge(): void {
    const { activity, holding, ready } = this.#worker;
    const { running } = activity;
    const othersHold = [...holding].some((id) => !this.#abandoned.has(id));
    // Outside a step the code is some holder's, or a stray such as a timer that a task left behind.
    const guilty = running === NOBODY ? ready && !othersHold : this.#abandoned.has(running);
    const isSure = !othersHold && (running !== NOBODY || holding.size > 0);
    this.#strikes = guilty && running === this.#suspect ? this.#strikes + 1 : 0;
    this.#suspect = running;
    if (this.#strikes < (isSure ? GRACE_TICKS : LONG_GRACE_TICKS) || !activity.drained) return;
    const state = activity.freeze(running);
    if (state !== 'moved on') this.#worker.replace(running, state === 'frozen' && activity.drained);
  }
}
