import { SLICE_MS } from '@pariter/core';
import type { Packet, Purity } from '@pariter/transfer';
import { listingOf } from '../../compile/emit.js';
import type { Grouping } from '../../compile/kernels.js';
import { has, Trait } from '../../flow/flow.js';
import { maxPendingBlocks } from '../../thread/block-runner.js';
import { ChunkCodec } from '../../thread/chunk-codec.js';
import { GroupingTrial } from '../../thread/grouping.js';
import { newPiece, type InputChunk, type Piece } from '../../thread/piece.js';
import type { OpenPhase, PhaseReport, SentPiece } from '../../thread/protocol.js';
import type { PhaseContext } from '../context.js';
import { sourceSetup } from '../input.js';
import { offerSize, positionsAhead, type OfferFacts } from '../policy/offers.js';
import type { Dispatcher } from './backend.js';
import { WorkerSlot, type OpenOffer, type RunWorker, type WorkerSupply } from './worker-slot.js';
import { checkLength } from '../../limits.js';
import type { ItemList } from '../../sinks/collect.js';

/** The message that opens a phase, less what differs from worker to worker. */
type Opening = Omit<OpenPhase, 'fixed' | 'counters' | 'simd'>;

/**
 * The caller's side of one phase's worker threads. Where they cannot pull for themselves, it pulls
 * for them and sends each chunk as an offer, which it can take back until the worker starts it.
 */
export class ChunkDispatcher implements Dispatcher {
  busyMs = 0;
  isClosed = false;
  readonly grouping: Grouping | undefined;
  #slots: WorkerSlot[] = [];
  #opening: Opening;
  readonly #codec: ChunkCodec;
  #sentStop = Infinity;
  #itemsReceived = 0;

  constructor(
    private readonly phase: PhaseContext,
    private readonly workers: WorkerSupply,
  ) {
    const { callbacks } = phase.run;
    this.#opening = openingOf(phase);
    const { purity } = this.#opening;
    this.grouping = purity && new GroupingTrial(purity);
    this.#codec = new ChunkCodec(callbacks.capture().wire, callbacks.thread, this.#opening);
  }

  get id(): number {
    return this.phase.id;
  }

  get sendsEveryChunk(): boolean {
    return !this.#opening.pulls;
  }

  get hasUnreadReport(): boolean {
    return this.sendsEveryChunk && this.#slots.some((slot) => slot.hasUnreadReport);
  }

  setWorkerCount(count: number, isGuess: boolean): boolean {
    const hadFewer = this.#slots.length < count;
    while (this.#slots.length < count) {
      const unused = this.workers.all.find((worker) => !this.#slotOf(worker));
      const worker = unused ?? this.workers.add(isGuess);
      if (!worker) break;
      this.#add(worker);
    }
    const { phase, pulls } = this.#opening;
    this.#slots.forEach((slot, index) => {
      if (slot.isPaused === index >= count) return;
      slot.isPaused = index >= count;
      if (pulls) slot.send({ kind: 'pulls', phase, pulls: !slot.isPaused });
    });
    return hadFewer;
  }

  dispatch(): boolean {
    const { tracker } = this.phase;
    if (this.#opening.pulls && tracker.isGated) this.#stopPulling();
    const facts = this.#offerFacts();
    const size = offerSize(facts);
    let hasSent = false;
    for (const slot of this.#slots) {
      if (this.phase.run.fallback.reason !== undefined) break;
      const simd = this.#simdFor(slot);
      if (simd) slot.send({ kind: 'simd', phase: this.id, plan: simd.data }, simd.transfer);
      if (slot.isPaused || slot.load >= positionsAhead(facts, size, slot.isReady)) continue;
      const chunk =
        (this.#opening.pulls ? tracker.takeReturned(size) : tracker.take(size)) ??
        this.#reassignTo(slot);
      if (chunk) this.#offer(slot, chunk);
      hasSent ||= chunk !== undefined;
    }
    return hasSent;
  }

  revoke(): InputChunk | undefined {
    // A stream's items may trickle in; a ready worker must get a moment to start on them.
    const isTrickling = this.phase.tracker.remaining === undefined;
    for (const slot of this.#slots) {
      if (slot.offers.size === 0) continue;
      const sentBy = isTrickling && slot.isReady ? performance.now() - SLICE_MS : Infinity;
      const chunk = slot.revoke(sentBy);
      if (chunk) return chunk;
    }
    return undefined;
  }

  receive(worker: RunWorker, report: PhaseReport): void {
    const { tracker, sizer, transferCost, run } = this.phase;
    const slot = this.#slotOf(worker);
    if (!slot) return;
    slot.reports++;
    slot.held = report.held;
    this.busyMs += report.busyMs;
    tracker.noteWork(worker.index, report);
    const began = performance.now();
    const wholeData = tracker.input.data ?? [];
    let positions = 0;
    for (const sent of report.pieces) {
      if (!sent.isSkipped) positions += sent.end - sent.start;
      const offer = slot.answer(sent.offer, sent.end - sent.start);
      this.#accept(sent, offer, worker);
    }
    if (report.refusal !== undefined) run.fallback.begin(this.#codec.decode(report.refusal));
    for (const chunk of report.returned) {
      const offer = slot.answer(chunk.offer, chunk.end - chunk.start);
      tracker.giveBack(chunk, offer?.chunk.data ?? wholeData);
    }
    if (positions === 0) return;
    const ms = performance.now() - began;
    transferCost.noteReceived(positions, ms);
    if (this.#opening.isSummary && !tracker.hasReader)
      sizer.recordOverhead(ms / report.pieces.length);
    // A caller that is kept from the work has no timings of its own.
    if (!run.callerWorks || sizer.msPerItem === undefined) sizer.record(positions, report.busyMs);
  }

  sendStop(): void {
    const { tracker } = this.phase;
    if (tracker.isClosed) {
      for (const slot of this.#slots) {
        for (let chunk; (chunk = slot.revoke());) tracker.giveBack(chunk, chunk.data);
      }
    }
    // Workers that share the cursor see its stop position by themselves.
    const position = tracker.input.cursor.stop;
    if (this.#opening.cursor || position >= Math.min(this.#sentStop, this.#opening.length)) return;
    this.#sentStop = position;
    for (const slot of this.#slots) slot.send({ kind: 'stop', phase: this.id, position });
  }

  /** Takes back all that a lost worker had not started. */
  remove(worker: RunWorker): void {
    const { tracker } = this.phase;
    const slot = this.#slotOf(worker);
    if (!slot) return;
    this.#slots.splice(this.#slots.indexOf(slot), 1);
    if (slot.held) tracker.giveBack(slot.held, tracker.input.data ?? []);
    for (const { chunk, answered } of slot.offers.values()) {
      tracker.giveBack({ start: chunk.start + answered, end: chunk.end }, chunk.data);
    }
  }

  close(): void {
    for (const slot of this.#slots) slot.send({ kind: 'close', phase: this.id });
    this.#slots = [];
    this.isClosed = true;
  }

  #accept(sent: SentPiece, offer: OpenOffer | undefined, worker: RunWorker): void {
    const { tracker } = this.phase;
    const data = offer?.chunk.data ?? tracker.input.data ?? [];
    let received;
    try {
      received = this.#codec.decodePiece(
        sent,
        offer?.originals ?? { lists: [] },
        !tracker.isClosed,
      );
      const stands = tracker.claims?.allows(received.changes, offer?.isSerial ?? false) ?? true;
      // A piece that ends the run has lowered the stop position for good.
      if (!stands && !sent.halt && !received.piece.isSkipped) return tracker.giveBack(sent, data);
      received.applyWrites();
    } catch (error) {
      return this.#leaveToCaller({ ...sent, data }, error, worker, !this.#hasStoppedAll(sent));
    }
    this.#checkRoom(received.piece);
    tracker.deliver(received.piece, worker.index);
  }

  /** The results have begun to wait for the caller, so it must hand out the chunks from now on. */
  #stopPulling(): void {
    this.#opening = { ...this.#opening, pulls: false };
    for (const slot of this.#slots) slot.send({ kind: 'pulls', phase: this.id, pulls: false });
  }

  /** Lists that wait for their turn in the merge fill the heap as the result itself would. */
  #checkRoom({ acc }: Piece): void {
    if (!this.phase.segment.sink.isList || this.phase.tracker.isGated || !acc) return;
    checkLength((this.#itemsReceived += (acc as ItemList).items.length));
  }

  /** Whether the worker has ended an unordered phase, so that no position would be run again. */
  #hasStoppedAll({ halt }: SentPiece): boolean {
    return halt !== undefined && !this.#opening.isOrdered;
  }

  #slotOf(worker: RunWorker): WorkerSlot | undefined {
    return this.#slots.find((slot) => slot.worker === worker);
  }

  #add(worker: RunWorker): void {
    const slot = new WorkerSlot(worker, this.#opening.cursor !== undefined);
    const { data, transfer } = this.#codec.encodeFixed(this.phase.transferCost.inputs.fixed);
    const simd = this.#simdFor(slot);
    slot.send(
      { ...this.#opening, fixed: data, simd: simd?.data, counters: slot.counters?.buffer },
      [...transfer, ...(simd?.transfer ?? [])],
    );
    this.#slots.push(slot);
  }

  /** The phase's SIMD plan, once for each worker. */
  #simdFor(slot: WorkerSlot): Packet | undefined {
    const plan = this.phase.simd?.plan;
    if (!plan || slot.hasSimd) return undefined;
    slot.hasSimd = true;
    return this.#codec.encodeFixed(plan);
  }

  #offerFacts(): OfferFacts {
    const { tracker, sizer, transferCost, run } = this.phase;
    const { listing, args, cursor } = this.#opening;
    const remaining = tracker.remaining ?? Infinity;
    return {
      remaining,
      threads: run.threads,
      chunkSize: sizer.chunkSize(remaining),
      isAdjustable: sizer.isFree,
      maxLen: sizer.rules.maxLen ?? Infinity,
      workMs: sizer.msPerItem,
      sendMs: transferCost.sendMs,
      carriesItems: !transferCost.inputs.areEmpty,
      maxPending: maxPendingBlocks(listing.awaits, args),
      canRevoke: run.callerWorks && cursor !== undefined,
    };
  }

  /** For an idle worker, an offer that is waiting behind another worker's current one. */
  #reassignTo(idle: WorkerSlot): InputChunk | undefined {
    if (idle.load > 0 || !idle.isReady || this.#opening.pulls) return undefined;
    for (const slot of this.#slots) {
      const chunk = slot.offers.size > 1 || !slot.isReady ? slot.revoke() : undefined;
      if (chunk) return chunk;
    }
    return undefined;
  }

  #offer(slot: WorkerSlot, chunk: InputChunk): void {
    const { transferCost, tracker, id: phase } = this.phase;
    const { start, end, mayRunOn } = chunk;
    const began = performance.now();
    const { items, bases } = transferCost.inputs.of(chunk);
    let packet;
    try {
      packet = this.#codec.encodeItems(items, bases);
    } catch (error) {
      return this.#leaveToCaller(chunk, error, slot.worker);
    }
    const number = slot.offer(chunk, packet.originals, tracker.claims?.isSerial ?? false);
    slot.send(
      { kind: 'offer', phase, number, start, end, items: packet.data, bases, mayRunOn },
      packet.transfer,
    );
    transferCost.noteSent(end - start, performance.now() - began);
  }

  /** Has the caller run a chunk whose items or results could not cross, or else fails it. */
  #leaveToCaller(chunk: InputChunk, error: unknown, worker: RunWorker, canRedo = true): void {
    const { tracker, run } = this.phase;
    try {
      if (!canRedo) throw error;
      run.fallback.begin(error);
      tracker.giveBack(chunk, chunk.data);
    } catch (value) {
      // It takes its place in source order, so that an earlier match or failure still decides.
      const piece = newPiece(chunk.start, chunk.end);
      piece.halt = { kind: 'threw', value };
      tracker.deliver(piece, worker.index);
    }
  }
}

/** Undefined unless the phase ends in a reduction that may group its items. */
function operatorPurity({ run, segment: { sink } }: PhaseContext): Purity | undefined {
  const op = sink.inOrder && sink.callbacks?.[0];
  if (!op) return undefined;
  // A third parameter is the state of `using`, which can be anything.
  return (op.fn.length < 3 && run.callbacks.capture().purityOf?.(op)) || 'unknown';
}

/** Describes the phase to its workers. This moves its cursor to shared memory, if there is any. */
function openingOf(phase: PhaseContext): Opening {
  const { id, run, segment, tracker, sizer, transferCost } = phase;
  const { flow, sink } = segment;
  const { cursor, scan } = tracker.input;
  const { sharedMemory } = run.provider;
  const { isAllowed, coversRefusals } = run.fallback;
  // Running such a position again would apply its writes twice.
  const writesInPlace = has(flow, Trait.Writable) && !has(flow, Trait.Unshared);
  return {
    kind: 'open',
    phase: id,
    shape: segment.shape.id,
    listing: listingOf(segment),
    indices: segment.callbacks.map((callback) => [
      run.callbacks.callbacks.indexOf(callback),
      callback.state ? run.callbacks.states.indexOf(callback.state) : -1,
    ]),
    args: segment.args,
    source: sourceSetup(segment, tracker.input),
    scanner: scan?.scanner.name,
    rules: sizer.rules,
    length: cursor.length,
    cursor: sharedMemory ? cursor.share() : undefined,
    pulls: sharedMemory && transferCost.inputs.areEmpty && !tracker.isGated,
    isOrdered: tracker.rules.isOrdered,
    isSummary: sink.isSummary ?? false,
    purity: operatorPurity(phase),
    refersToItems: (sink.holdsItems ?? false) && !has(flow, Trait.Transforms),
    reportsChanges: tracker.claims !== undefined,
    hasHandles: has(flow, Trait.Handles),
    handsBack: !isAllowed || writesInPlace ? 'none' : coversRefusals ? 'any' : 'results',
  };
}
