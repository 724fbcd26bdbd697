import type { ThreadPort } from '@pariter/core';
import { StatusWord, claimWord, NO_ID, NO_TRANSFER, type WorkerToPool } from '../protocol.js';

/** Far below the time for which the pool watches a step before it ends the worker. */
const OVERRUN_MS = 40;

/**
 * A worker's channel to its pool. Besides messages, it reports which job or task is running, so
 * that the pool knows which one a crash interrupted, or which one is stuck.
 */
export class PoolChannel {
  readonly #port: ThreadPort;
  readonly #statusWords: Int32Array | undefined;
  readonly #retries: (() => void)[] = [];
  #sent = 0;
  #running = NO_ID;
  #enteredAt = 0;
  /** The only id that may step until the pool says `resume`. */
  #onlyAllowedId = NO_ID;
  #overruns = 0;
  #pauses = 0;

  constructor(port: ThreadPort, statusWords: Int32Array | undefined) {
    this.#port = port;
    this.#statusWords = statusWords;
  }

  get sharesMemory(): boolean {
    return this.#statusWords !== undefined;
  }

  post(message: WorkerToPool, transfer = NO_TRANSFER): void {
    this.#port.post(message, transfer);
    this.#sent = (this.#sent + 1) | 0;
    if (this.#running === NO_ID) this.#publishSent();
  }

  /** Begins a step of `id`. If that is not allowed now, gives false and calls `retry` when it is. */
  enter(id: number, retry: () => void): boolean {
    if (this.#pauses > 0) {
      this.#retries.push(retry);
      return false;
    } else if (this.#statusWords) {
      // This fails only if the pool has frozen the worker, which is then about to end.
      if (Atomics.compareExchange(this.#statusWords, StatusWord.RUNNING, NO_ID, id) !== NO_ID)
        return false;
    } else if (this.#overruns > 0 && id !== this.#onlyAllowedId) {
      this.#retries.push(retry);
      return false;
    } else {
      this.post({ kind: 'enter', id });
      this.#enteredAt = performance.now();
    }
    this.#running = id;
    return true;
  }

  /** Ends the step. */
  leave(): void {
    const id = this.#running;
    this.#running = NO_ID;
    if (this.#statusWords) {
      this.#publishSent();
      // An exchange and not a store, so that a freeze stays.
      Atomics.compareExchange(this.#statusWords, StatusWord.RUNNING, id, NO_ID);
      return;
    }
    // After a long step the pool may be ending this worker already, and reporting its other jobs as idle.
    const overran = performance.now() - this.#enteredAt > OVERRUN_MS;
    if (overran) [this.#onlyAllowedId, this.#overruns] = [id, this.#overruns + 1];
    this.post({ kind: 'leave', overran });
  }

  resume(): void {
    if (--this.#overruns === 0) this.#retry();
  }

  /** Allows no step until the result is called. */
  pause(): () => void {
    this.#pauses++;
    return () => void (--this.#pauses === 0 && this.#retry());
  }

  /** Takes an offered task. False if the pool took it back first. */
  claim(id: number): boolean {
    return (
      !this.#statusWords ||
      Atomics.compareExchange(this.#statusWords, claimWord(id), id, NO_ID) === id
    );
  }

  #retry(): void {
    for (const retry of this.#retries.splice(0)) retry();
  }

  #publishSent(): void {
    if (this.#statusWords) Atomics.store(this.#statusWords, StatusWord.SENT, this.#sent);
  }
}
