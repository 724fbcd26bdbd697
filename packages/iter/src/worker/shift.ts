import {
  Cursor,
  Pace,
  Puller,
  SLICE_MS,
  type JobPort,
  type Scanner,
  type Supply,
} from '@pariter/core';
import type { AnyFunction, Wire } from '@pariter/transfer';
import type { Kernels, Window } from '../compile/kernels.js';
import { Loans } from '../slices/loans.js';
import { Bench, type BenchOwner } from '../thread/bench.js';
import type { ThreadContext } from '../thread/context.js';
import type { Claim, Piece } from '../thread/piece.js';
import {
  Counter,
  type Held,
  type Offer,
  type OpenPhase,
  type PhaseReport,
  type SentPiece,
} from '../thread/protocol.js';
import { itemResolver, numberItems } from '../thread/refs.js';
import { packPiece } from './pack-piece.js';

/** Each step ends in a report, which costs both threads time. Other jobs wait for as long. */
const STEP_MS = 8;
/** With many workers, steps are longer, so that the caller gets no more reports in all. */
const STEP_MS_PER_THREAD = 0.25;
/** What a worker finds for a queue is of use to nobody until it is reported. */
const QUEUE_STEP_MS = 0.4;

/** What a run's shifts on one worker have in common. */
export interface Workplace {
  readonly functions: readonly AnyFunction[];
  readonly states: readonly unknown[];
  readonly wire: Wire;
  readonly thread: ThreadContext;
  readonly port: JobPort;
  readonly scanners: readonly Scanner[];
  fail(error: unknown): void;
}

interface WorkerClaim extends Claim {
  readonly offer: number | undefined;
  readonly refs: Map<object, number> | undefined;
  readonly loans?: Loans;
}

/** One worker's part in one phase: it takes offers or pulls chunks, and reports what came of them. */
export class Shift implements Supply<WorkerClaim>, BenchOwner<WorkerClaim> {
  readonly puller: Puller<WorkerClaim>;
  pulls: boolean;

  readonly #open: OpenPhase;
  readonly #workplace: Workplace;
  readonly #cursor: Cursor;
  readonly #counters: Int32Array | undefined;
  readonly #fixed: Window[];
  readonly #pace: Pace;
  readonly #bench: Bench<WorkerClaim>;
  readonly #offers: Offer[] = [];
  readonly #longestStepMs: number;
  #isPulling = false;

  #pieces: SentPiece[] = [];
  #returned: Held[] = [];
  #transfer: ArrayBuffer[] = [];
  #reported: { chunks: number; busyMs: number } | undefined;

  constructor(open: OpenPhase, kernels: Kernels, workplace: Workplace) {
    const { functions, states, wire, thread, scanners } = workplace;
    this.#open = open;
    this.#workplace = workplace;
    this.pulls = open.pulls;
    this.#longestStepMs = Math.max(STEP_MS, open.rules.threads * STEP_MS_PER_THREAD);
    this.#cursor = new Cursor(open.length, open.cursor);
    this.#counters = open.counters && new Int32Array(open.counters);
    this.#fixed = (wire.decode(open.fixed) as unknown[]).map((values) => ({ values, base: 0 }));

    const scanner = scanners.find(({ name }) => name === open.scanner);
    if (open.scanner && !scanner) throw new Error(`This worker has no scanner "${open.scanner}".`);
    const env = {
      fns: open.slots.map(([callback]) => functions[callback] as AnyFunction),
      states: open.slots.map(([, state]) => states[state]),
      args: open.args,
      found: [],
      thread,
    };
    const setup = { source: open.source, awaits: open.listing.awaits, scanner, thread };
    this.#pace = new Pace(open.rules);
    this.#bench = new Bench(kernels, env, setup, this);
    this.puller = new Puller(this, this.#pace, this.#bench);
  }

  get remaining(): number {
    return this.#cursor.remaining;
  }

  get stop(): number {
    return this.#cursor.stop;
  }

  /** Whether losing this worker now would lose work that has been started. */
  get isHolding(): boolean {
    return this.puller.pending > 0 || this.#bench.hasOpenPiece;
  }

  /** Whether a step that has lasted `ms` should end, so that the caller gets a report. */
  isDue(ms: number): boolean {
    if (ms >= this.#longestStepMs) return true;
    // Ending inside a chunk would cut its results in two.
    if (this.#bench.hasOpenPiece) return false;
    if (this.#open.source.isQueue) return ms >= QUEUE_STEP_MS;
    // A report is also the call for more offers.
    if (!this.pulls) return ms >= Math.min(2 * this.#pace.chunkMs, SLICE_MS);
    // The caller should not be left with many results to take in when the work ends.
    const leftMs = (this.remaining * (this.#pace.msPerItem ?? 0)) / this.#open.rules.threads;
    return ms >= Math.max(leftMs, SLICE_MS);
  }

  accept(offer: Offer): void {
    this.#offers.push(offer);
  }

  stopAt(position: number): void {
    this.#cursor.stopAt(position);
  }

  wake(): void {
    this.#workplace.port.wake();
  }

  fail(error: unknown): void {
    this.#workplace.fail(error);
  }

  pull(size: number): WorkerClaim | undefined {
    this.#isPulling = false;
    for (let offer; (offer = this.#offers.shift());) {
      // The caller may be taking this offer back right now: only one of us can move the counter.
      const { number } = offer;
      if (
        this.#counters &&
        Atomics.compareExchange(this.#counters, Counter.NEXT_OFFER, number, number + 1) !== number
      )
        continue;
      return this.#claimOf(offer);
    }
    const chunk = this.pulls ? this.#cursor.pull(size) : undefined;
    if (!chunk) return undefined;
    this.#isPulling = true;
    const { start, end } = chunk;
    return { start, end, data: this.#fixed, mayRunOn: false, offer: undefined, refs: undefined };
  }

  giveBack({ end, offer }: WorkerClaim, start: number): boolean {
    this.#bench.flush();
    this.#returned.push({ start, end, offer });
    return true;
  }

  deliver(piece: Piece, claim: WorkerClaim): void {
    const began = performance.now();
    const own = piece.acc === undefined ? [] : this.#bench.kernels.seal(piece.acc);
    const sent = packPiece(piece, own, claim, this.#workplace.wire, this.#transfer);
    if (sent.halt) this.stopAt(this.#open.isOrdered ? piece.end : 0);
    this.#pieces.push(sent);
    if (this.#open.isSummary) this.#pace.recordOverhead(performance.now() - began);
  }

  /** Tells the caller what has been done since the last report. */
  report(): void {
    // A large accumulator is sent once for each chunk; any other result as soon as possible.
    if (this.#pace.chunkMs <= this.#longestStepMs) this.#bench.flush();
    const last = this.#reported;
    if (last && this.#pieces.length + this.#returned.length === 0) return;
    const { chunks, busyMs, held } = this.puller;
    const report: PhaseReport = {
      kind: 'report',
      phase: this.#open.phase,
      pieces: this.#pieces,
      returned: this.#returned,
      held: this.#isPulling ? held : undefined,
      chunks: chunks - (last?.chunks ?? 0),
      busyMs: busyMs - (last?.busyMs ?? 0),
    };
    this.#workplace.port.send(report, this.#transfer);
    if (this.#counters) Atomics.add(this.#counters, Counter.REPORTS, 1);
    [this.#pieces, this.#returned, this.#transfer] = [[], [], []];
    this.#reported = { chunks, busyMs };
  }

  #claimOf({ start, end, number, items, bases, mayRunOn }: Offer): WorkerClaim {
    const { wire, thread } = this.#workplace;
    const { refersToItems, hasHandles } = this.#open;
    const lists =
      start < this.stop ? (wire.decode(items, itemResolver([], thread)) as unknown[]) : [];
    const data = this.#fixed.map((fixed, leaf) =>
      lists[leaf] ? { values: lists[leaf], base: bases[leaf] ?? 0 } : fixed,
    );
    const refs = numberItems(refersToItems ? lists : [], hasHandles ? thread.handle : undefined);
    return {
      start,
      end,
      data,
      mayRunOn,
      offer: number,
      refs,
      loans: new Loans(lists, refersToItems),
    };
  }
}
