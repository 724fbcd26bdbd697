import type { PoolPlatform } from '../platform.js';
import { NO_ID } from '../protocol.js';
import type { WorkerStatus } from './worker-status.js';

// Time is counted in ticks, so that a pause of the pool's own thread does not make a worker look stuck.
const TICK_MS = 50;
const GRACE_TICKS = 3;
/** For code that may still be wanted, or whose end would fail other work's pending promise. */
const LONG_GRACE_TICKS = 100;

/** The worker that a {@link Watchdog} looks at. */
export interface WatchedWorker {
  readonly status: WorkerStatus;
  /** The ids with code under way outside their steps. */
  readonly holding: ReadonlySet<number>;
  readonly ready: boolean;
  /** How many jobs and tasks it has that are still wanted. */
  readonly load: number;
  ping(): Promise<void>;
  /** Ends the worker. `certain` says that it has started nothing since `runningId`. */
  replace(runningId: number, certain: boolean): void;
}

/** Ends a worker that stays in code whose result nobody wants. It looks only after a cancellation. */
export class Watchdog {
  readonly #worker: WatchedWorker;
  readonly #after: PoolPlatform['after'];
  /** Each with the tick at which it was abandoned, oldest first. */
  readonly #abandoned = new Map<number, number>();
  #ticks = 0;
  #needsAnswer = false;
  #cancelTick: (() => void) | undefined;
  #answered = true;
  #lastRunning = NO_ID;
  #stuckTicks = 0;

  constructor(worker: WatchedWorker, after: PoolPlatform['after']) {
    this.#worker = worker;
    this.#after = after;
  }

  /** Whether the worker is now inside code whose result nobody wants. */
  get mayBeStuck(): boolean {
    if (this.#cancelTick === undefined) return false;
    return this.#stuckTicks > 0 || this.#abandoned.has(this.#worker.status.running);
  }

  /** Starts to watch `id`, until it is cleared. */
  watch(id: number): void {
    this.#abandoned.set(id, this.#ticks);
    this.#cancelTick ??= this.#after(TICK_MS, this.#tick);
  }

  /** Watches until the worker answers: a task was given up before the worker got to it. */
  watchUntilAnswer(): void {
    this.#needsAnswer = true;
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
    if (this.#abandoned.size === 0 && !this.#needsAnswer) {
      this.#stuckTicks = 0;
      return;
    }
    this.#cancelTick = this.#after(TICK_MS, this.#tick);
    if (this.#hasOnlyAbandonedWork()) this.#worker.replace(NO_ID, true);
    else if (this.#answered) this.#ping();
    else this.#replaceIfStuck();
  };

  /** Whether its only work is async code that goes on long after it was cancelled. */
  #hasOnlyAbandonedWork(): boolean {
    const [since = this.#ticks] = this.#abandoned.values();
    return this.#ticks - since >= LONG_GRACE_TICKS && this.#worker.load === 0;
  }

  #ping(): void {
    this.#answered = false;
    this.#stuckTicks = 0;
    this.#lastRunning = this.#worker.status.running;
    void this.#worker.ping().then(() => {
      this.#answered = true;
      this.#needsAnswer = false;
      this.#stuckTicks = 0;
    });
  }

  #replaceIfStuck(): void {
    const { status, holding, ready } = this.#worker;
    const { running } = status;
    const othersHold = [...holding].some((id) => !this.#abandoned.has(id));
    // Outside a step the code belongs to a holding id, or to none, as a timer left by a task does.
    const isUnwanted = running === NO_ID ? ready && !othersHold : this.#abandoned.has(running);
    const isSure = !othersHold && (running !== NO_ID || holding.size > 0);
    this.#stuckTicks = isUnwanted && running === this.#lastRunning ? this.#stuckTicks + 1 : 0;
    this.#lastRunning = running;
    if (this.#stuckTicks < (isSure ? GRACE_TICKS : LONG_GRACE_TICKS) || !status.allReceived) return;
    const state = status.freeze(running);
    if (state !== 'moved on')
      this.#worker.replace(running, state === 'frozen' && status.allReceived);
  }
}
