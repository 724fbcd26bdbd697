import { Pace, Puller, SLICE_MS, type PaceRules, type Supply } from '@pariter/core';
import { estimateCopyMs } from '@pariter/transfer';
import { emit } from '../compile/emit.js';
import { loadKernels, type Kernels, type Listing } from '../compile/kernels.js';
import type { Segment } from '../compile/segment.js';
import { has, Trait } from '../flow/flow.js';
import { Bench, lanesFor, type BenchOwner } from '../thread/bench.js';
import type { Claim, Piece } from '../thread/piece.js';
import type { PhaseReport } from '../thread/protocol.js';
import type { Hand } from './crew.js';
import { Dealer } from './dealer.js';
import { Excerpts } from './excerpt.js';
import type { Input } from './input.js';
import { Ledger } from './ledger.js';
import { MoveCost } from './move-cost.js';
import type { Outlet } from './outlet.js';
import { FirstValues } from './first-values.js';
import { isOrdered, paceRules, readerWindow, type Role } from './phase-rules.js';
import { Staffing, type Workload } from './staffing.js';
import type { Stage } from './stage.js';

/** How many positions are sampled for a first guess at the cost of moving one. */
const MOVE_SAMPLE = 256;

/** One segment at work, on the calling thread: it runs the caller's share and directs the workers'. */
export class Phase implements Supply<Claim>, BenchOwner<Claim>, Workload {
  readonly ledger: Ledger;
  readonly staffing: Staffing;
  readonly isTrivial: boolean;

  readonly #listing: Listing;
  readonly #rules: PaceRules;
  readonly #pace: Pace;
  readonly #isOrdered: boolean;
  readonly #firstValues: FirstValues | undefined;
  readonly #bench: Bench<Claim> | undefined;
  readonly #puller: Puller<Claim> | undefined;
  #lastClaim: Claim | undefined;
  #excerpts: Excerpts | undefined;
  #moveCost: MoveCost | undefined;
  #dealer: Dealer | undefined;

  constructor(
    readonly id: number,
    private readonly stage: Stage,
    private readonly segment: Segment,
    readonly role: Role,
    input: Input,
    private readonly outlet: Outlet,
  ) {
    const { shape, flow, callbacks, args } = segment;
    const { settings, threads, cast } = stage;
    this.#listing = shape.listing ??= emit(segment);
    this.isTrivial =
      threads > 1 &&
      (shape.isTrivial ??= !has(flow, Trait.Costly) && callbacks.every((f) => stage.isTrivial(f)));
    this.#isOrdered = isOrdered(segment, settings, outlet);
    this.#rules = paceRules(stage, role, input, this.isTrivial);
    this.#pace = new Pace(this.#rules);
    this.ledger = new Ledger(input, outlet, {
      isOrdered: this.#isOrdered,
      blocks: role === 'errand' ? undefined : settings.blocks,
      keepsSizes: !this.#pace.isFree,
      threads,
      window: (consumed) => readerWindow(consumed, this.#pace, threads, this.#lanes()),
    });
    this.staffing = new Staffing(stage, shape, this);
    if (cast.thread.isShared && !has(flow, Trait.Handles)) {
      this.#firstValues = new FirstValues(segment, stage.platform.closures);
    }
    outlet.onClose = () => this.close();
    if (!stage.callerWorks) return;

    const env = {
      fns: callbacks.map((callback) => cast.functionOf(callback)),
      states: segment.hasState ? callbacks.map((callback) => cast.stateOf(callback)) : [],
      args,
      found: [],
      thread: cast.thread,
    };
    const { scanTest, scansBlocks, isQueue } = this.#setup();
    const { awaits } = this.#listing;
    const setup = {
      awaits,
      scanner: input.scan?.scanner,
      scanTest,
      scansBlocks,
      isQueue,
      thread: cast.thread,
    };
    this.#bench = new Bench(this.#kernels(), env, setup, this);
    this.#puller = new Puller(this, this.#pace, this.#bench);
  }

  /** Whether anything is expected of its workers. */
  get needsWorkers(): boolean {
    return this.#dealer !== undefined && !(this.ledger.isIdle && this.ledger.isGated);
  }

  /** Does a little: a round of offers, and one block. False if there was nothing to do. */
  advance(): boolean {
    const { ledger } = this;
    const wasClosed = ledger.isClosed;
    // The caller keeps a chunk for itself first, but a trickle of items is better sent to workers.
    let hasDealt = ledger.remaining === undefined && this.#deal();
    const hasBlock = this.#puller?.load() ?? false;
    if (!ledger.isClosed && this.stage.threads > (this.stage.callerWorks ? 1 : 0)) {
      if (hasBlock || !this.stage.callerWorks || this.#dealer) this.#staff();
      hasDealt = this.#deal() || hasDealt;
    }
    if (hasBlock) this.#puller?.runBlock();
    if (hasBlock && this.outlet.consumed !== undefined) this.#bench?.flush();
    ledger.checkEnd();
    this.#dealer?.passOnStop();
    return hasBlock || hasDealt || ledger.isClosed !== wasClosed;
  }

  /** Goes on with the callbacks that the cast has rebuilt. */
  rebind(): void {
    if (!this.#bench) return;
    this.#bench.kernels = this.#kernels();
    this.#bench.env.fns = this.segment.callbacks.map((f) => this.stage.cast.functionOf(f));
  }

  receive(hand: Hand, report: PhaseReport): void {
    this.stage.tally?.add(hand.index, this.role === 'source' ? report.chunks : 0, 0, report.busyMs);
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
    const { chunks = 0, busyMs = 0 } = this.#puller ?? {};
    if (this.#puller) this.stage.tally?.add(0, this.role === 'source' ? chunks : 0, 0, busyMs);
    if (this.stage.threads > 1) this.staffing.remember(this.#busyMs());
    if (!isLast) this.#dealer?.dismissAll();
  }

  // The caller's own supply of chunks, and the taker of its results.

  get remaining(): number {
    return this.ledger.remaining ?? Infinity;
  }

  get stop(): number {
    return this.ledger.input.cursor.stop;
  }

  pull(size: number): Claim | undefined {
    const claim = this.ledger.take(size) ?? this.#dealer?.revoke();
    if (claim && !this.#lastClaim) this.#firstValues?.checkItems(claim);
    this.#lastClaim = claim ?? this.#lastClaim;
    return claim;
  }

  giveBack(claim: Claim, start: number): boolean {
    if (this.stage.threads === 1) return false;
    this.#bench?.flush();
    this.ledger.giveBack({ start, end: claim.end }, claim.data);
    return true;
  }

  resume(start: number): unknown {
    return this.ledger.resume(start);
  }

  deliver(piece: Piece): void {
    if (!this.ledger.isClosed) this.#firstValues?.checkResults(piece);
    this.#deliver(piece, 0);
  }

  wake(): void {
    this.stage.wake();
  }

  fail(error: unknown): void {
    this.stage.fail(error);
  }

  // What staffing wants to know.

  get left(): number | undefined {
    const { count } = this.segment.flow;
    const { remaining, input } = this.ledger;
    const isCounted = count !== undefined && input.data === undefined;
    return isCounted ? Math.max(count - input.cursor.position, 0) : remaining;
  }

  get isOpenEnded(): boolean {
    return this.segment.flow.count === undefined && this.ledger.input.data === undefined;
  }

  get msPerItem(): number | undefined {
    return this.#pace.msPerItem;
  }

  get leastChunk(): number {
    return this.#pace.leastChunk;
  }

  moveCost(): MoveCost {
    return (this.#moveCost ??= new MoveCost(this.segment.shape.moveMs ?? this.#guessMoveMs()));
  }

  setupMs(): number {
    const fixedMs = estimateCopyMs(this.#cut().fixed);
    return fixedMs + this.stage.cast.capture().packCostMs();
  }

  #guessMoveMs(): number {
    const claim = this.#lastClaim;
    if (!claim || this.#cut().areEmpty) return 0;
    const { input } = this.ledger;
    const end = Math.min(claim.start + MOVE_SAMPLE, input.data ? input.cursor.length : claim.end);
    return estimateCopyMs(this.#cut().of({ ...claim, end }).items) / (end - claim.start);
  }

  #deliver(piece: Piece, threadIndex: number): void {
    if (this.role === 'source') this.stage.tally?.add(threadIndex, 0, piece.items, 0);
    this.ledger.deliver(piece);
  }

  #busyMs(): number {
    return (this.#puller?.busyMs ?? 0) + (this.#dealer?.busyMs ?? 0);
  }

  #lanes(): number {
    return lanesFor(this.#listing.awaits, this.segment.args);
  }

  #cut(): Excerpts {
    const { flow, leaves } = this.segment;
    const { sharedMemory } = this.stage.executor;
    return (this.#excerpts ??= new Excerpts(flow, leaves, this.ledger.input, sharedMemory));
  }

  #kernels(): Kernels {
    const { shape, callbacks } = this.segment;
    const { evaluate } = this.stage.platform;
    return this.stage.cast.isRebuilt && callbacks.length > 0
      ? (shape.rebuiltKernels ??= loadKernels(
          this.#listing,
          `pipeline-${shape.id}-rebuilt`,
          evaluate,
        ))
      : (shape.originalKernels ??= loadKernels(this.#listing, `pipeline-${shape.id}`, evaluate));
  }

  #setup(): { scanTest: number; scansBlocks: boolean; isQueue: boolean } {
    const { callbacks, leaves } = this.segment;
    const { scan } = this.ledger.input;
    const test = scan && leaves[0]?.callbacks[0];
    return {
      scanTest: test ? callbacks.indexOf(test) : -1,
      scansBlocks: scan?.isBlocks ?? false,
      isQueue: leaves[0]?.source?.kind === 'queue',
    };
  }

  /** Brings the workers in line with what staffing wants. */
  #staff(): void {
    const { staffing } = this;
    staffing.review(this.#busyMs());
    if (staffing.workers > (this.#dealer?.seats.length ?? 0)) {
      const crew = this.stage.crew();
      if (!crew) return;
      const dealer = (this.#dealer ??= this.#openTable());
      while (dealer.seats.length < staffing.workers) {
        const idle = crew.hands.find((hand) => !dealer.seats.some((seat) => seat.hand === hand));
        const hand = idle ?? crew.hire(staffing.isGuess);
        if (!hand) break;
        dealer.seat(hand);
      }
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

  #openTable(): Dealer {
    const { stage, segment, ledger } = this;
    const { flow, sink, shape } = segment;
    const { cursor, scan } = ledger.input;
    const { sharedMemory } = stage.executor;
    const excerpts = this.#cut();
    return new Dealer({
      opening: {
        kind: 'open',
        phase: this.id,
        shape: shape.id,
        listing: this.#listing,
        slots: segment.callbacks.map((callback) => stage.cast.slotsOf(callback)),
        args: segment.args,
        setup: this.#setup(),
        scanner: scan?.scanner.name,
        rules: this.#rules,
        length: cursor.length,
        cursor: sharedMemory ? cursor.share() : undefined,
        pulls: sharedMemory && excerpts.areEmpty && !ledger.isGated,
        isOrdered: this.#isOrdered,
        isSummary: sink.isSummary ?? false,
        refersToItems: (sink.holdsItems ?? false) && !has(flow, Trait.Transforms),
        hasHandles: has(flow, Trait.Handles),
      },
      ledger,
      excerpts,
      pace: this.#pace,
      moveCost: this.moveCost(),
      wire: stage.cast.capture().wire,
      thread: stage.cast.thread,
      callerWorks: stage.callerWorks,
      lanes: this.#lanes(),
      deliver: (piece, hand) => this.#deliver(piece, hand.index),
    });
  }
}
