import { SLICE_MS } from '@pariter/core';
import type { Packet } from '@pariter/transfer';
import type { Grouping } from '../../compile/kernels.js';
import { maxPendingBlocks } from '../../thread/block-runner.js';
import { ChunkCodec } from '../../thread/chunk-codec.js';
import { GroupingTrial } from '../../thread/grouping.js';
import type { InputChunk } from '../../thread/piece.js';
import type { PhaseReport } from '../../thread/protocol.js';
import { Sampler } from '../checks/sampler.js';
import type { PhaseContext } from '../context.js';
import { offerSize, positionsAhead, type OfferFacts } from '../policy/offers.js';
import type { Dispatcher } from './backend.js';
import { openingOf, type Opening } from './opening.js';
import { PieceIntake } from './piece-intake.js';
import { WorkerSlot, type RunWorker, type WorkerSupply } from './worker-slot.js';

/**
 * The caller's side of one phase's worker threads. Where they cannot pull for themselves, it pulls
 * for them and sends each chunk as an offer, which it can take back until the worker starts it.
 */
export class ChunkDispatcher implements Dispatcher {
  busyMs = 0;
  isClosed = false;
  readonly grouping: Grouping | undefined;
  readonly sampler: Sampler | undefined;
  #slots: WorkerSlot[] = [];
  #opening: Opening;
  readonly #codec: ChunkCodec;
  readonly #intake: PieceIntake;
  #sentStop = Infinity;

  constructor(
    private readonly phase: PhaseContext,
    private readonly workers: WorkerSupply,
  ) {
    const { callbacks } = phase.run;
    this.#opening = openingOf(phase);
    const { purity } = this.#opening;
    this.grouping = purity && new GroupingTrial(purity);
    this.#codec = new ChunkCodec(callbacks.capture().wire, callbacks.thread, this.#opening);
    this.#intake = new PieceIntake(phase, this.#codec);
    if (this.#opening.isRehearsed)
      this.sampler = new Sampler(phase, this.#codec, (message) =>
        this.#slots.forEach((slot) => slot.send(message)),
      );
  }

  get id(): number {
    return this.phase.id;
  }

  get sendsEveryChunk(): boolean {
    return !this.#opening.pulls;
  }

  /** Whether the caller runs again what fails on a worker. */
  get leavesErrors(): boolean {
    return this.#opening.leavesErrors;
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
    const { tracker, run } = this.phase;
    // A worker that verifies only repeats.
    if (run.settings.verify && this.sampler) return false;
    if (this.#opening.pulls && tracker.isGated) this.#stopPulling();
    if (tracker.gate?.suspects.length) {
      const holders = tracker.gate.suspects.splice(0);
      for (const slot of this.#slots) slot.send({ kind: 'suspect', phase: this.id, holders });
    }
    const facts = this.#offerFacts();
    const size = offerSize(facts);
    let hasSent = false;
    for (const slot of this.#slots) {
      if (this.phase.run.fallback.reason !== undefined) break;
      const simd = this.#simdFor(slot);
      if (simd) slot.send({ kind: 'simd', phase: this.id, plan: simd.data }, simd.transfer);
      const waiting = slot.load - slot.unchecked;
      if (slot.isPaused || waiting >= positionsAhead(facts, size, slot.isReady)) continue;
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
    slot.unchecked = report.unchecked;
    this.busyMs += report.busyMs;
    tracker.noteWork(worker.index, report);
    const began = performance.now();
    const wholeData = tracker.input.data ?? [];
    if (report.refusal === undefined) tracker.gate?.trust(report.harmless);
    else this.#hearRefusal(report);
    if (report.refusal === undefined) this.sampler?.agree(worker.index);
    let positions = 0;
    for (const sent of report.pieces) {
      if (!sent.isSkipped) positions += sent.end - sent.start;
      const offer = slot.answer(sent.offer, sent.end - sent.start);
      this.#intake.accept(sent, offer, worker.index);
    }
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

  #hearRefusal({ refusal, changed, harmless }: PhaseReport): void {
    const { tracker, run } = this.phase;
    const error = this.#codec.decode(refusal) as Error;
    // A rehearsal that has failed leaves nothing to take back, and nothing to watch for.
    if (tracker.gate && (changed || tracker.gate.isRehearsing))
      return tracker.gate.stop({ error, onWorker: changed });
    tracker.gate?.trust(harmless);
    run.fallback.begin(error);
  }

  /** The results have begun to wait for the caller, so it must hand out the chunks from now on. */
  #stopPulling(): void {
    this.#opening = { ...this.#opening, pulls: false };
    for (const slot of this.#slots) slot.send({ kind: 'pulls', phase: this.id, pulls: false });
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
    for (const message of this.sampler?.messages ?? []) slot.send(message);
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
      tracker.gate?.state.checkItems?.(packet.originals.numbers!.objects);
    } catch (error) {
      return this.#intake.leaveToCaller(chunk, error, slot.worker.index);
    }
    const number = slot.offer(chunk, packet.originals, tracker.claims?.isSerial ?? false);
    slot.send(
      { kind: 'offer', phase, number, start, end, items: packet.data, bases, mayRunOn },
      packet.transfer,
    );
    transferCost.noteSent(end - start, performance.now() - began);
  }
}
