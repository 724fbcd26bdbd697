import type { Shape } from '../compile/shape.js';

/** Each sample covers this much of the caller's time. */
const SAMPLE_MS = 2;
/** A pause only ever adds time, so the least of this many samples counts. */
const SAMPLES = 3;
/** Moving is slow until V8 has compiled its code. After this long, timings are half believed. */
const COLD_MS = 15;
/** With no new sample, the estimate halves over this much work, so that a wrong one is tried again. */
const DOUBT_MS = 100;

class Rate {
  items = 0;
  ms = 0;

  get msPerItem(): number {
    return this.items === 0 ? 0 : this.ms / this.items;
  }

  add(items: number, ms: number): void {
    this.items += items;
    this.ms += ms;
  }
}

/** How long moves have taken, in all the runs of one shape. */
class Timings {
  msPerItem = 0;
  sent = new Rate();
  received = new Rate();
  #samples: number[] = [];
  #totalMs = 0;

  review(workedMs: number): void {
    const { sent, received } = this;
    if (sent.ms + received.ms < SAMPLE_MS || received.items === 0) {
      this.msPerItem *= 0.5 ** (workedMs / DOUBT_MS);
      return;
    }
    [this.sent, this.received] = [new Rate(), new Rate()];
    this.#totalMs += sent.ms + received.ms;
    this.#samples = [sent.msPerItem + received.msPerItem, ...this.#samples].slice(0, SAMPLES);
    if (this.#samples.length < SAMPLES) return;
    this.msPerItem = (Math.min(...this.#samples) * this.#totalMs) / (this.#totalMs + COLD_MS);
  }
}

const timingsOf = new WeakMap<Shape, Timings>();

/** What it costs the caller to send one position to a worker and to take its result. */
export class MoveCost {
  /** From the look of this run's items. It knows nothing of the results, which timings cover. */
  guessMs: number | undefined;
  readonly #timings: Timings;
  #lastSendMs: number | undefined;
  #reviewedMs = 0;

  constructor(shape: Shape) {
    timingsOf.set(shape, (this.#timings = timingsOf.get(shape) ?? new Timings()));
  }

  /** Brings the estimate for one position up to date with `busyMs` of work in all, and gives it. */
  review(busyMs: number): number {
    this.#timings.review(Math.max(busyMs - this.#reviewedMs, 0));
    this.#reviewedMs = busyMs;
    return Math.max(this.guessMs ?? 0, this.#timings.msPerItem);
  }

  noteSent(items: number, ms: number): void {
    this.#timings.sent.add(items, ms);
    this.#lastSendMs = Math.min(ms / items, 2 * (this.#lastSendMs ?? Infinity));
  }

  noteReceived(items: number, ms: number): void {
    this.#timings.received.add(items, ms);
  }

  /** How many positions can be sent in about `ms`. */
  itemsWithin(ms: number): number {
    return Math.ceil(ms / (this.#lastSendMs ?? this.guessMs ?? 0));
  }
}
