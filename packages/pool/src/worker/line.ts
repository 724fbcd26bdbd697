import type { ThreadPort } from '@pariter/core';
import { Board, claimWord, NOBODY, type ToOwner } from '../protocol.js';

/** Far below the time for which the pool watches a step before it ends the worker. */
const OVERRUN_MS = 40;
const NOTHING: readonly ArrayBuffer[] = [];

/**
 * A worker's line to its pool. Besides messages, it tells whose code is running, so that the pool
 * knows whom a crash has touched and who keeps the worker stuck.
 */
export class Line {
  readonly #port: ThreadPort;
  readonly #board: Int32Array | undefined;
  readonly #parked: (() => void)[] = [];
  #sent = 0;
  #running = NOBODY;
  #enteredAt = 0;
  /** The only id that may step until the pool says `resume`. */
  #fence = NOBODY;
  #overruns = 0;

  constructor(port: ThreadPort, board: Int32Array | undefined) {
    this.#port = port;
    this.#board = board;
  }

  post(message: ToOwner, transfer = NOTHING): void {
    this.#port.post(message, transfer);
    this.#sent = (this.#sent + 1) | 0;
    if (this.#running === NOBODY) this.#publishSent();
  }

  /** Begins a step of `id`. If that is not allowed now, gives false and calls `retry` when it is. */
  enter(id: number, retry: () => void): boolean {
    if (this.#board) {
      // This fails only if the pool has frozen the worker, which is then about to end.
      if (Atomics.compareExchange(this.#board, Board.RUNNING, NOBODY, id) !== NOBODY) return false;
    } else if (this.#overruns > 0 && id !== this.#fence) {
      this.#parked.push(retry);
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
    this.#running = NOBODY;
    if (this.#board) {
      this.#publishSent();
      // An exchange and not a store, so that a freeze stays.
      Atomics.compareExchange(this.#board, Board.RUNNING, id, NOBODY);
      return;
    }
    // After a long step the pool may be ending this worker already, believing the others safe.
    const overran = performance.now() - this.#enteredAt > OVERRUN_MS;
    if (overran) [this.#fence, this.#overruns] = [id, this.#overruns + 1];
    this.post({ kind: 'leave', overran });
  }

  resume(): void {
    if (--this.#overruns === 0) for (const retry of this.#parked.splice(0)) retry();
  }

  /** Takes an offered task. False if the pool took it back first. */
  claim(id: number): boolean {
    return !this.#board || Atomics.compareExchange(this.#board, claimWord(id), id, NOBODY) === id;
  }

  #publishSent(): void {
    if (this.#board) Atomics.store(this.#board, Board.SENT, this.#sent);
  }
}
