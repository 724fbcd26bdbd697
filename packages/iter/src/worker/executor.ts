import {
  Cursor,
  ChunkSizer,
  Puller,
  SLICE_MS,
  type JobPort,
  type Scanner,
  type ChunkSource,
} from '@pariter/core';
import {
  CaptureError,
  ChangeFinder,
  isRefusal,
  type AnyFunction,
  type Repeatable,
  type Wire,
  type Write,
} from '@pariter/transfer';
import type { Kernels, LeafData } from '../compile/kernels.js';
import type { Simd } from '../platform.js';
import { SimdKernel, type SimdPlan } from '../simd/kernel.js';
import { WriteBack } from '../slices/write-back.js';
import { BlockRunner, type PieceReceiver } from '../thread/block-runner.js';
import type { ThreadContext } from '../thread/context.js';
import { GroupingTrial } from '../thread/grouping.js';
import type { InputChunk, Piece } from '../thread/piece.js';
import {
  Counter,
  type Encoded,
  type HeldChunk,
  type Offer,
  type OpenPhase,
  type PhaseReport,
  type PhaseUpdate,
  type Rehearsal,
  type SentPiece,
} from '../thread/protocol.js';
import { encodePiece, leafData } from '../thread/chunk-codec.js';
import { ItemNumbers } from '../thread/item-numbers.js';
import type { CheckedPieces, CheckFailure } from './checked-pieces.js';
import { type RepeatedChunk, Repeater } from './repeater.js';

/** Each step ends in a report, which costs both threads time. Other jobs wait for as long. */
const STEP_MS = 8;
/** With many workers, steps are longer, so that the caller gets no more reports in all. */
const STEP_MS_PER_THREAD = 0.25;
/** What a worker finds for a queue is of use to nobody until it is reported. */
const QUEUE_STEP_MS = 0.4;

/** What a run's executors on one worker have in common. */
export interface JobContext {
  readonly functions: readonly AnyFunction[];
  /** Present if they run imported code, or have state to watch. */
  readonly checked: CheckedPieces | undefined;
  readonly states: readonly unknown[];
  readonly wire: Wire;
  readonly thread: ThreadContext;
  readonly port: JobPort;
  readonly scanners: readonly Scanner[];
  readonly loadProgram: Simd['loadProgram'] | undefined;
  fail(error: unknown): void;
}

interface WorkerChunk extends InputChunk {
  readonly offer: number | undefined;
  readonly numbers: ItemNumbers;
  readonly writeBack?: WriteBack;
  readonly changes?: ChangeFinder | undefined;
  readonly asSent: RepeatedChunk;
}

/** One worker's part in one phase: it takes offers or pulls chunks, and reports what came of them. */
export class WorkerExecutor implements ChunkSource<WorkerChunk>, PieceReceiver<WorkerChunk> {
  readonly puller: Puller<WorkerChunk>;

  readonly #open: OpenPhase;
  readonly #job: JobContext;
  readonly #cursor: Cursor;
  readonly #counters: Int32Array | undefined;
  readonly #fixed: LeafData[];
  readonly #sizer: ChunkSizer;
  readonly #runner: BlockRunner<WorkerChunk>;
  readonly #offers: Offer[] = [];
  readonly #longestStepMs: number;
  /** Whether it may pull from the cursor, and whether its current chunk came from there. */
  #pulls: boolean;
  #isPulling = false;

  #pieces: SentPiece[] = [];
  #returned: HeldChunk[] = [];
  #refusal: Encoded;
  #transfer: ArrayBuffer[] = [];
  #reported: Pick<PhaseReport, 'chunks' | 'busyMs' | 'unchecked'> | undefined;
  #changed: PhaseReport['changed'];
  readonly #repeater: Repeater;
  /** How many positions it has run, whose pieces wait for a check. */
  #unchecked = 0;
  /** The start of the last chunk in source order that it has had. */
  #furthest = 0;
  #isRehearsing = false;
  /** Hears what the caller has made of the latest sample. */
  #expect: ((message: (Rehearsal & { kind: 'expected' }) | undefined) => void) | undefined;
  /** The work that was left when the rehearsal ended. */
  #aheadMs = Infinity;
  /** Set once the job is over, or its rehearsal has failed. The cursor's stop is every thread's. */
  #isStopped = false;

  constructor(open: OpenPhase, kernels: Kernels, job: JobContext) {
    const { functions, states, wire, thread, scanners } = job;
    this.#open = open;
    this.#job = job;
    this.#pulls = open.pulls;
    this.#longestStepMs = Math.max(STEP_MS, open.rules.threads * STEP_MS_PER_THREAD);
    this.#cursor = new Cursor(open.length, open.cursor);
    this.#counters = open.counters && new Int32Array(open.counters);
    this.#fixed = (wire.decode(open.fixed) as unknown[]).map((values) => ({ values, base: 0 }));

    const scanner = scanners.find(({ name }) => name === open.scanner);
    if (open.scanner && !scanner) throw new Error(`This worker has no scanner "${open.scanner}".`);
    const env = {
      fns: open.indices.map(([callback]) => functions[callback] as AnyFunction),
      states: open.indices.map(([, state]) => states[state]),
      args: open.args,
      found: [],
      grouping: open.purity && new GroupingTrial(open.purity),
      thread,
    };
    const setup = {
      source: open.source,
      awaits: open.listing.awaits,
      scanner,
      thread,
    };
    this.#sizer = new ChunkSizer(open.rules);
    this.#runner = new BlockRunner(kernels, env, setup, this);
    this.puller = new Puller(this, this.#sizer, this.#runner);
    if (open.simd !== undefined) this.#accelerate(open.simd);
    this.#repeater = new Repeater(kernels, env, setup, wire, this.#fixed, open.verifies);
    this.#isRehearsing = job.checked !== undefined;
    if (!open.isRehearsed) this.#endRehearsal();
  }

  get remaining(): number {
    return this.#cursor.remaining;
  }

  get stop(): number {
    return this.#isStopped ? 0 : this.#cursor.stop;
  }

  /** About how much work the phase has left. */
  get aheadMs(): number {
    const { msPerItem } = this.#sizer;
    return msPerItem === undefined ? this.#aheadMs : this.remaining * msPerItem;
  }

  /** Makes sure of a block to run. False if there is none for now. */
  load(): boolean {
    const hasFailed = this.#isStopped && this.puller.chunks === 0;
    return !hasFailed && !this.#isRehearsing && !this.#job.checked?.isBusy && this.puller.load();
  }

  /** Whether losing this worker now would lose work that has been started. */
  get isHolding(): boolean {
    return this.puller.pending > 0 || this.#runner.hasOpenPiece || this.#unchecked > 0;
  }

  /** Whether a step that has lasted `ms` should end, so that the caller gets a report. */
  isDue(ms: number): boolean {
    if (ms >= this.#longestStepMs) return true;
    // Ending inside a chunk would cut its results in two.
    if (this.#runner.hasOpenPiece) return false;
    if (this.#open.source.isQueue) return ms >= QUEUE_STEP_MS;
    // A report is also the call for more offers.
    if (!this.#pulls) return ms >= Math.min(2 * this.#sizer.chunkMs, SLICE_MS);
    // The caller should not be left with many results to take in when the work ends.
    const leftMs = (this.remaining * (this.#sizer.msPerItem ?? 0)) / this.#open.rules.threads;
    return ms >= Math.max(leftMs, SLICE_MS);
  }

  receive(message: PhaseUpdate): void {
    if (message.kind === 'offer') this.#offers.push(message);
    else if (message.kind === 'pulls') this.#pulls = message.pulls;
    else if (message.kind === 'simd') this.#accelerate(message.plan);
    else if (message.kind === 'stop') this.#cursor.stopAt(message.position);
    else if (message.kind === 'suspect') this.#job.checked?.checks.suspect(message.holders);
    else this.#rehearse(message);
  }

  /** Starts no further block. */
  abandon(): void {
    this.#isStopped = true;
    this.#expect?.(undefined);
  }

  wake(): void {
    this.#job.port.wake();
  }

  fail(error: unknown): void {
    this.#job.fail(error);
  }

  pull(size: number): WorkerChunk | undefined {
    this.#isPulling = false;
    for (let offer; (offer = this.#offers.shift());) {
      // The caller may be taking this offer back right now: only one of us can move the counter.
      const { number } = offer;
      if (
        this.#counters &&
        Atomics.compareExchange(this.#counters, Counter.NEXT_OFFER, number, number + 1) !== number
      )
        continue;
      this.#noteStart(offer.start);
      try {
        if (this.#refusal === undefined) return this.#chunkOf(offer);
      } catch (error) {
        if (this.#open.handsBack === 'none' || !isRefusal(error)) throw error;
        this.#refusal = this.#job.wire.encodeThrown(error).data;
      }
      this.#returned.push({ start: offer.start, end: offer.end, offer: number });
    }
    const chunk = this.#pulls && this.#refusal === undefined ? this.#cursor.pull(size) : undefined;
    if (!chunk) return undefined;
    this.#isPulling = true;
    const { start, end } = chunk;
    this.#noteStart(start);
    const [data, numbers] = [this.#fixed, new ItemNumbers()];
    return { start, end, data, mayRunOn: false, offer: undefined, numbers, asSent: chunk };
  }

  giveBack({ end, offer }: WorkerChunk, start: number): boolean {
    this.#runner.flush();
    this.#returned.push({ start, end, offer });
    return true;
  }

  deliver(piece: Piece, chunk: WorkerChunk): void {
    const { checked } = this.#job;
    if (!checked || piece.isSkipped) return this.#send(piece, chunk);
    const count = piece.end - piece.start;
    const pass = (send: () => void): void => ((this.#unchecked -= count), send());
    this.#unchecked += count;
    checked.add({
      start: piece.start,
      positions: this.#repeater.of(chunk.asSent, piece, count * (this.#sizer.msPerItem ?? 0)),
      isLast: piece.halt !== undefined || piece.end >= this.#open.length,
      items: chunk.numbers.objects,
      accept: (state) => pass(() => this.#send(this.#leaveError(piece), chunk, state)),
      refuse: (failure) => pass(() => this.#refuse(piece, chunk, failure)),
    });
    if (!this.#open.isSummary) this.#sizer.recordOverhead(checked.lookMs);
  }

  /** Tells the caller what has been done since the last report. */
  report(state: 'busy' | 'waiting' | 'last'): void {
    const isLast = state === 'last';
    if (this.#isRehearsing) return;
    // A large accumulator is sent once for each chunk; any other result as soon as possible.
    if (isLast || this.#sizer.chunkMs <= this.#longestStepMs) this.#runner.flush();
    const { checked } = this.#job;
    checked?.review(isLast || (state === 'waiting' && this.puller.pending === 0));
    const [last, unchecked] = [this.#reported, this.#unchecked];
    if (last?.unchecked === unchecked && this.#pieces.length + this.#returned.length === 0) return;
    const { chunks, busyMs, held } = this.puller;
    // The caller takes the time to be that of the pieces.
    const timedMs = unchecked > 0 && this.#pieces.length === 0 ? (last?.busyMs ?? 0) : busyMs;
    const report: PhaseReport = {
      kind: 'report',
      phase: this.#open.phase,
      pieces: this.#pieces,
      returned: this.#returned,
      refusal: this.#refusal,
      changed: this.#changed,
      harmless: checked?.checks.takeHarmless() ?? [],
      unchecked,
      held: this.#isPulling ? held : undefined,
      chunks: chunks - (last?.chunks ?? 0),
      busyMs: timedMs - (last?.busyMs ?? 0),
    };
    this.#job.port.send(report, this.#transfer);
    if (this.#counters) Atomics.add(this.#counters, Counter.REPORTS, 1);
    [this.#pieces, this.#returned, this.#transfer] = [[], [], []];
    this.#reported = { chunks, busyMs: timedMs, unchecked };
  }

  #noteStart(start: number): void {
    if (start < this.#furthest && this.puller.pending === 0) this.#job.checked?.goBackTo(start);
    this.#furthest = Math.max(this.#furthest, start);
  }

  #send(piece: Piece, chunk: WorkerChunk, state?: Write[]): void {
    const began = performance.now();
    const { handsBack } = this.#open;
    const thrown = piece.halt?.kind === 'threw' ? piece.halt.value : undefined;
    // A CaptureError here comes from a variable that was left behind as unlikely to be needed.
    const isHandedBack = handsBack === 'any' ? isRefusal(thrown) : thrown instanceof CaptureError;
    if (handsBack !== 'none' && isHandedBack) return this.#handBack(piece, chunk, thrown);
    const own = piece.acc === undefined ? [] : this.#runner.kernels.seal(piece.acc);
    let sent;
    try {
      const checkPart = this.#job.checked?.checks.checkResultPart;
      const { keepsItems } = this.#open;
      sent = encodePiece(
        piece,
        own,
        { ...chunk, state, checkPart, keepsItems },
        this.#job.wire,
        this.#transfer,
      );
    } catch (value) {
      if (handsBack !== 'none' && isRefusal(value)) return this.#handBack(piece, chunk, value);
      // The failure takes its place in source order, like any other.
      const halt = { kind: 'threw', value } as const;
      const failed = { ...piece, acc: undefined, found: undefined, halt };
      const changes = chunk.changes && { take: () => [] };
      sent = encodePiece(failed, [], { ...chunk, changes }, this.#job.wire, this.#transfer);
    }
    const { mayRestart, isOrdered } = this.#open;
    if (sent.halt && !mayRestart) this.#cursor.stopAt(isOrdered ? piece.end : 0);
    this.#pieces.push(sent);
    if (this.#open.isSummary) this.#sizer.recordOverhead(performance.now() - began);
  }

  #rehearse(message: Rehearsal): void {
    if (message.kind === 'expected') return this.#expect?.(message);
    if (message.kind === 'rehearsed') return this.#endRehearsal(message);
    const positions: Repeatable = this.#repeater.of(
      { ...message, end: message.chunkEnd },
      message,
      0,
    )!;
    const expected = new Promise<readonly string[]>((resolve, reject) => {
      this.#expect = (given) => {
        if (!given) return reject(new CaptureError('The run ended during its rehearsal.'));
        positions.ms = given.ms;
        resolve(given.outline);
      };
    });
    expected.catch(() => {});
    this.#job.checked?.rehearse(positions, expected);
  }

  #endRehearsal({
    aheadMs = Infinity,
    modules = [],
  }: Partial<Rehearsal & { kind: 'rehearsed' }> = {}): void {
    this.#aheadMs = aheadMs;
    this.#job.checked?.endRehearsal(modules, (failure) => {
      this.#isRehearsing = false;
      // The report is the verdict, though it may have nothing else to say.
      this.#reported &&= { ...this.#reported, unchecked: -1 };
      // Offers that it leaves alone go back to the caller in their order.
      this.#isStopped ||= failure !== undefined && this.#counters !== undefined;
      if (failure) this.#refusal = this.#job.wire.encodeThrown(failure.error).data;
    });
  }

  #refuse(piece: Piece, chunk: WorkerChunk, { error, changed }: CheckFailure): void {
    this.#changed ??= changed;
    this.#send({ ...piece, acc: undefined, halt: { kind: 'threw', value: error } }, chunk);
  }

  /** Imported code may throw only here, so the caller runs such a piece again. */
  #leaveError(piece: Piece): Piece {
    const { halt } = piece;
    if (halt?.kind !== 'threw' || !this.#open.leavesErrors) return piece;
    const value = new CaptureError(
      `An item threw on a worker (${String((halt.value as Partial<Error> | null)?.message)}), and was run again here. Workers may lack some state of the callback's modules: load those with using(() => import(…)), and set them up there.`,
    );
    return { ...piece, acc: undefined, halt: { kind: 'threw', value } };
  }

  #accelerate(encoded: Encoded): void {
    const plan = this.#job.wire.decode(encoded) as SimdPlan;
    const loaded = this.#job.loadProgram?.(plan.program);
    this.#runner.accelerator = loaded && new SimdKernel(loaded, plan);
  }

  /** Leaves a piece's positions to the caller, and with them all that it has not started. */
  #handBack({ start, end }: Piece, { offer }: WorkerChunk, refusal: unknown): void {
    this.#returned.push({ start, end, offer });
    this.#refusal ??= this.#job.wire.encodeThrown(refusal).data;
  }

  #chunkOf(offer: Offer): WorkerChunk {
    const { start, end, number, items, bases, mayRunOn } = offer;
    const { wire, thread } = this.#job;
    const { refersToItems, reportsChanges, numbersObjects, hasHandles } = this.#open;
    const numbers = new ItemNumbers(hasHandles ? thread.handle : undefined);
    const onCopy = numbersObjects ? numbers.add : undefined;
    const captured = reportsChanges && !this.#open.watchesCaptured ? new Set<object>() : undefined;
    const lists =
      start < this.stop
        ? (wire.decode(items, () => thread.handle, onCopy, captured) as unknown[])
        : [];
    // The lists are the library's, and whatever writes to those brings its changes home itself.
    const isOfItem = (copy: object): boolean => copy !== lists && !lists.includes(copy);
    const changes = reportsChanges
      ? new ChangeFinder([...numbers.objects.filter(isOfItem), ...(captured ?? [])])
      : undefined;
    const data = leafData(this.#fixed, lists, bases);
    return {
      start,
      end,
      data,
      mayRunOn,
      offer: number,
      numbers,
      changes,
      asSent: offer,
      writeBack: new WriteBack(lists, refersToItems),
    };
  }
}
