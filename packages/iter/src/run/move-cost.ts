/** Cold code and small first chunks make early timings too high; this much time outweighs them. */
const EVIDENCE_MS = 3;
const FORGETTING = 0.8;
/** While nothing moves, the estimate sinks at each review, so that a wrong one is tried again. */
const DOUBT = 0.998;

class Rate {
  totalMs = 0;
  #items = 0;
  #ms = 0;

  get msPerItem(): number {
    return this.#items === 0 ? 0 : this.#ms / this.#items;
  }

  add(items: number, ms: number): void {
    this.#items = this.#items * FORGETTING + items;
    this.#ms = this.#ms * FORGETTING + ms;
    this.totalMs += ms;
  }
}

/** What it costs the caller to send one position to a worker and to take its result. */
export class MoveCost {
  /** The best estimate: the first guess, until enough has been timed. */
  msPerItem: number;
  readonly #sent = new Rate();
  readonly #received = new Rate();
  #reviewedMs = 0;

  constructor(guessMs: number) {
    this.msPerItem = guessMs;
  }

  noteSent(items: number, ms: number): void {
    this.#sent.add(items, ms);
  }

  noteReceived(items: number, ms: number): void {
    this.#received.add(items, ms);
  }

  /** How many positions can be sent in about `ms`. */
  itemsWithin(ms: number): number {
    return Math.ceil(ms / (this.#sent.msPerItem || this.msPerItem));
  }

  review(): void {
    const timedMs = this.#sent.totalMs + this.#received.totalMs;
    if (timedMs - this.#reviewedMs < EVIDENCE_MS) {
      this.msPerItem *= DOUBT;
      return;
    }
    this.#reviewedMs = timedMs;
    this.msPerItem = this.#sent.msPerItem + this.#received.msPerItem;
  }
}
