import { Pace, SLICE_MS } from '@pariter/core';
import { listingOf } from '../compile/emit.js';
import type { Segment } from '../compile/segment.js';
import { lanesFor } from '../thread/bench.js';
import type { Claim, Piece } from '../thread/piece.js';
import type { PhaseReport } from '../thread/protocol.js';
import type { Hand } from './crew.js';
import { Dealer } from './dealer.js';
import type { Input } from './input.js';
import { Ledger } from './ledger.js';
import type { Outlet } from './outlet.js';
import { OwnShift, type ShiftOwner } from './own-shift.js';
import {
  isOrdered,
  isTrivial,
  needsCaller,
  paceRules,
  readerWindow,
  type Role,
} from './phase-rules.js';
import { Staffing } from './staffing.js';
import type { Stage } from './stage.js';
import { Workload } from './workload.js';

/** The longest that the caller runs blocks without a look at the rest of the run. */
const STRIDE_MS = 0.5;

/** One segment at work, on the calling thread: it runs the caller's share and directs the workers'. */
export class Phase implements ShiftOwner {
  readonly pace: Pace;
  readonly ledger: Ledger;
  readonly workload: Workload;
  readonly staffing: Staffing;
  /** Absent if the work is offloaded. */
  readonly own: OwnShift | undefined;
  #dealer: Dealer | undefined;

  constructor(
    readonly id: number,
    readonly stage: Stage,
    readonly segment: Segment,
    private readonly role: Role,
    input: Input,
    outlet: Outlet,
  ) {
    const { settings, threads } = stage;
    const isQuick = threads > 1 && isTrivial(segment, stage);
    this.pace = new Pace(paceRules(stage, segment, role, input, isQuick));
    this.ledger = new Ledger(input, outlet, {
      isOrdered: isOrdered(segment, settings),
      blocks: role === 'errand' ? undefined : settings.blocks,
      keepsSizes: !this.pace.isFree,
      threads,
      window: (consumed) => readerWindow(consumed, this.pace, threads, this.lanes),
    });
    this.workload = new Workload(stage, segment, this.ledger);
    this.staffing = new Staffing(stage, segment.shape, this.workload, this.pace, isQuick);
    // Passed and not assigned: V8 makes a function that is assigned to a property in old space, from
    // where it keeps every small run alive through young collections.
    outlet.onClose?.(() => this.close());
    if (stage.callerWorks) this.own = new OwnShift(this);
  }

  /** How many blocks a thread may have pending. */
  get lanes(): number {
    return lanesFor(listingOf(this.segment).awaits, this.segment.args);
  }

  /** Whether anything is expected of its workers. */
  get needsWorkers(): boolean {
    return this.#dealer !== undefined && !(this.ledger.isIdle && this.ledger.isGated);
  }

  get hasMail(): boolean {
    return this.#dealer?.hasMail ?? false;
  }

  /** Does a little: a round of offers, and some blocks. False if there was nothing to do. */
  advance(): boolean {
    const { ledger, own, stage } = this;
    const wasClosed = ledger.isClosed;
    // The caller keeps a chunk for itself first, but a trickle of items is better sent to workers.
    let hasDealt = ledger.remaining === undefined && this.#deal();
    const hasBlock = own?.puller.load() ?? false;
    if (!ledger.isClosed && stage.threads > (own ? 1 : 0)) {
      if (hasBlock || !own || this.#dealer) this.#staff();
      hasDealt = this.#deal() || hasDealt;
    }
    if (hasBlock) own?.puller.step(this.#strideEnd());
    if (hasBlock && ledger.hasReader) own?.bench.flush();
    ledger.checkEnd();
    this.#dealer?.passOnStop();
    return hasBlock || hasDealt || ledger.isClosed !== wasClosed;
  }

  revoke(): Claim | undefined {
    return this.#dealer?.revoke();
  }

  deliver(piece: Piece, threadIndex: number): void {
    if (this.role === 'source') this.stage.tally?.addItems(threadIndex, piece.items);
    this.ledger.deliver(piece);
  }

  receive(hand: Hand, report: PhaseReport): void {
    this.#tallyWork(hand.index, report);
    this.#dealer?.receive(hand, report);
  }

  unseat(hand: Hand): void {
    this.#dealer?.unseat(hand);
  }

  close(): void {
    this.ledger.close();
    this.#dealer?.passOnStop();
    this.stage.wake();
  }

  /** Leaves the run. With `isLast`, the workers are let go as a whole anyway. */
  retire(isLast: boolean): void {
    if (this.own) this.#tallyWork(0, this.own.puller);
    if (this.stage.threads > 1) this.staffing.remember(this.#busyMs());
    if (!isLast) this.#dealer?.dismissAll();
  }

  #tallyWork(threadIndex: number, work: { chunks: number; busyMs: number }): void {
    this.stage.tally?.addWork(threadIndex, this.role === 'source' ? work.chunks : 0, work.busyMs);
  }

  /** When the caller's blocks should pause: after one, if anybody depends on it. */
  #strideEnd(): number {
    const busyMs = this.#busyMs();
    if (busyMs === 0 || this.ledger.hasReader || this.#dealer?.isFeeding) return 0;
    return performance.now() + Math.min(busyMs / 4, STRIDE_MS);
  }

  #busyMs(): number {
    return (this.own?.puller.busyMs ?? 0) + (this.#dealer?.busyMs ?? 0);
  }

  /** Brings the workers in line with what staffing wants. */
  #staff(): void {
    if (needsCaller(this.segment, this.stage)) return;
    const { staffing } = this;
    staffing.review(this.#busyMs(), this.own?.lastClaim);
    if (staffing.workers > (this.#dealer?.seats.length ?? 0)) {
      const crew = this.stage.crew();
      if (!crew) return;
      const dealer = (this.#dealer ??= new Dealer(this));
      while (dealer.seats.length < staffing.workers) {
        const idle = crew.hands.find((hand) => !dealer.seats.some((seat) => seat.hand === hand));
        const hand = idle ?? crew.hire(staffing.isGuess);
        if (!hand) break;
        dealer.seat(hand);
      }
      // Such a run will outlive its call, and the rebuilt callbacks are the faster.
      if (!staffing.isGuess) this.stage.rebuild();
    }
    this.#dealer?.employ(staffing.workers);
  }

  /** Deals until the workers have enough, or for a slice at most. */
  #deal(): boolean {
    if (!this.#dealer?.deal()) return false;
    const deadline = performance.now() + SLICE_MS;
    while (performance.now() < deadline && this.#dealer.deal());
    return true;
  }
}
