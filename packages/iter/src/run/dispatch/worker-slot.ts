import type { Chunk, JobLink } from '@pariter/core';
import type { Originals } from '../../thread/chunk-codec.js';
import type { InputChunk } from '../../thread/piece.js';
import { Counter, type ToWorker } from '../../thread/protocol.js';
import type { SentChunk } from './piece-intake.js';

/** A worker that a run uses. All of the run's phases share it, and so its `using` states. */
export interface RunWorker {
  /** Its number in the run. */
  readonly index: number;
  readonly link: JobLink;
}

/** The workers of a run. */
export interface WorkerSupply {
  readonly all: readonly RunWorker[];
  /** Opens the run's job on one more worker, if the pool has one. */
  add(isGuess: boolean): RunWorker | undefined;
}

/** A chunk that was sent to a worker and is not fully answered. */
export interface OpenOffer extends SentChunk {
  readonly sentAt: number;
  answered: number;
}

/** One worker's place in one phase, as the caller sees it. */
export class WorkerSlot {
  /** By number, oldest first. */
  readonly offers = new Map<number, OpenOffer>();
  /** How many offered positions are unanswered. */
  load = 0;
  /** How many of those it has run already. */
  unchecked = 0;
  /** How many of its reports have arrived. */
  reports = 0;
  /** Whether it is left without work, because moving the data costs too much. */
  isPaused = false;
  /** Whether it has been sent the phase's SIMD plan. */
  hasSimd = false;
  /** What is left of the chunk that it pulled itself. */
  held: Chunk | undefined;
  readonly counters: Int32Array<SharedArrayBuffer> | undefined;
  #nextNumber = 0;

  constructor(
    readonly worker: RunWorker,
    sharedMemory: boolean,
  ) {
    if (sharedMemory) this.counters = new Int32Array(new SharedArrayBuffer(8));
  }

  /** Whether the worker has reported, and so is not still starting. */
  get isReady(): boolean {
    return this.reports > 0;
  }

  /** Whether a report is on its way. */
  get hasUnreadReport(): boolean {
    if (!this.counters) return false;
    return ((Atomics.load(this.counters, Counter.REPORTS) - this.reports) | 0) > 0;
  }

  send(message: ToWorker, transfer: readonly ArrayBuffer[] = []): void {
    this.worker.link.send(message, transfer);
  }

  /** Notes an offer, and gives its number. */
  offer(chunk: InputChunk, originals: Originals, isSerial: boolean): number {
    const number = this.#nextNumber;
    this.#nextNumber = (number + 1) | 0;
    this.offers.set(number, { chunk, originals, isSerial, sentAt: performance.now(), answered: 0 });
    this.load += chunk.end - chunk.start;
    return number;
  }

  /** Notes that `count` positions of an offer have come back. A pulled chunk has no number. */
  answer(number: number | undefined, count: number): OpenOffer | undefined {
    if (number === undefined) return undefined;
    const offer = this.offers.get(number);
    if (!offer) return undefined;
    this.load -= count;
    offer.answered += count;
    if (offer.answered === offer.chunk.end - offer.chunk.start) this.offers.delete(number);
    return offer;
  }

  /** Takes back the oldest offer that the worker has not started, if it was sent by `sentBy`. */
  revoke(sentBy = Infinity): InputChunk | undefined {
    while (this.counters) {
      const number = Atomics.load(this.counters, Counter.NEXT_OFFER);
      const offer = this.offers.get(number);
      if (!offer || offer.sentAt > sentBy) break;
      // The worker may be starting this offer right now: only one of us can move the counter.
      if (Atomics.compareExchange(this.counters, Counter.NEXT_OFFER, number, number + 1) !== number)
        continue;
      this.answer(number, offer.chunk.end - offer.chunk.start);
      return offer.chunk;
    }
    return undefined;
  }
}
