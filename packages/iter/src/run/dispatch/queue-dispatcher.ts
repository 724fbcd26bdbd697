import type { ChunkQueue, Parcel, SubmittedChunk } from '@pariter/core';
import type { Grouping } from '../../compile/kernels.js';
import { maxPendingBlocks } from '../../thread/block-runner.js';
import { ChunkCodec } from '../../thread/chunk-codec.js';
import { GroupingTrial } from '../../thread/grouping.js';
import type { Inbox } from '../../thread/inbox.js';
import type { InputChunk } from '../../thread/piece.js';
import type { Offer, OpenPhase } from '../../thread/protocol.js';
import type { ChunkAnswer } from '../../thread/queue-protocol.js';
import type { PhaseContext } from '../context.js';
import type { Dispatcher } from './backend.js';
import { openingOf } from './opening.js';
import { PieceIntake, type SentChunk } from './piece-intake.js';

/** One chunk runs on each thread while another waits for it. */
const CHUNKS_PER_THREAD = 2;
/** A chunk is cut short once its items or its results would be more than this. */
const USUAL_BYTES = 2 ** 21;

/** The caller's side of one phase on a {@link ChunkQueue}. It keeps a bounded number of chunks out. */
export class QueueDispatcher implements Dispatcher {
  busyMs = 0;
  readonly sendsEveryChunk = true;
  readonly hasUnreadReport = false;
  readonly grouping: Grouping | undefined;
  readonly #codec: ChunkCodec;
  readonly #intake: PieceIntake;
  readonly #maxPending: number;
  /** The names of the `SharedParcels`. */
  readonly #shared: string[];
  readonly #out = new Map<SentChunk, SubmittedChunk>();
  /** The most positions in a chunk: as the latest one's bytes suggest, and as one that was too large proves. */
  #usualLength = Infinity;
  #longest = Infinity;

  constructor(
    private readonly phase: PhaseContext,
    private readonly queue: ChunkQueue,
    job: string,
    private readonly inbox: Inbox<() => void>,
  ) {
    const { callbacks } = phase.run;
    const opening = openingOf(phase);
    this.grouping = opening.purity && new GroupingTrial(opening.purity);
    this.#codec = new ChunkCodec(callbacks.capture().wire, callbacks.thread, opening);
    this.#intake = new PieceIntake(phase, this.#codec);
    this.#maxPending = maxPendingBlocks(opening.listing.awaits, opening.args);
    const fixed = this.#codec.encodeFixed(phase.transferCost.inputs.fixed).data;
    const body: OpenPhase = { ...opening, fixed, simd: undefined, counters: undefined };
    this.#shared = [job, queue.share({ body, packets: [fixed] })];
  }

  /** Every thread that listens to the queue works, so there is nothing to set. */
  setWorkerCount(): boolean {
    return false;
  }

  dispatch(): boolean {
    const { tracker, run } = this.phase;
    const { numThreads } = run.settings.params;
    const threads = Math.max(this.queue.threads, 1);
    const limit = numThreads.kind === 'max' ? numThreads.count : Infinity;
    if (this.#out.size >= Math.min(CHUNKS_PER_THREAD * threads, limit)) return false;
    const chunk = run.fallback.reason === undefined && tracker.take(this.#chunkSize(threads));
    if (!chunk) return false;
    try {
      this.#submit(chunk);
    } catch (error) {
      this.#intake.leaveToCaller(chunk, error, run.callerIndex);
    }
    return true;
  }

  /** A queue cannot tell that no worker has started a chunk. */
  revoke(): undefined {}

  sendStop(): void {
    const { tracker } = this.phase;
    if (!tracker.isClosed) return;
    for (const [{ chunk }, submitted] of this.#out) {
      submitted.withdraw();
      tracker.giveBack(chunk, chunk.data);
    }
    this.#out.clear();
  }

  /** Workers forget a phase with its run. */
  close(): void {}

  #chunkSize(threads: number): number {
    const { sizer, tracker } = this.phase;
    const remaining = tracker.remaining ?? Infinity;
    const size = sizer.chunkSize(remaining);
    if (!sizer.isFree) return size;
    // Awaited items overlap only if a worker has enough of them at once.
    const overlapping = Math.min(this.#maxPending, Math.ceil(remaining / threads));
    return Math.min(Math.max(size, overlapping), this.#usualLength, this.#longest);
  }

  #submit(chunk: InputChunk): void {
    const { transferCost, tracker, run, simd, id: phase } = this.phase;
    if (simd?.plan && this.#shared.length === 2) {
      const plan = this.#codec.encodeFixed(simd.plan).data;
      this.#shared.push(this.queue.share({ body: plan, packets: [plan] }));
    }
    const { start, end, mayRunOn } = chunk;
    const { items: lists, bases } = transferCost.inputs.of(chunk);
    const { data: items, originals } = this.#codec.encodeItems(lists, bases);
    const body: Offer = { kind: 'offer', phase, number: 0, start, end, items, bases, mayRunOn };
    const sent = { chunk, originals, isSerial: tracker.claims?.isSerial ?? false };
    const inTurn = (handle: () => void, packets: readonly unknown[] = []): void => {
      this.inbox.push(() => this.#out.delete(sent) && handle(), [...packets]);
      run.wake();
    };
    const submitted = this.queue.submit({ body, packets: [items] }, [...this.#shared], {
      label: this.#labelOf(chunk),
      answered: (answer, bytes) =>
        inTurn(() => {
          this.#noteBytes(chunk, submitted.bytes, bytes);
          this.#take(sent, (answer as Parcel<ChunkAnswer>).body);
        }, answer.packets),
      tooLarge: (error) => inTurn(() => this.#halve(chunk, error)),
      // An earlier match or failure still decides, as it would in a loop.
      failed: (error) => inTurn(() => this.#fail(chunk, error)),
    });
    this.#out.set(sent, submitted);
  }

  #labelOf({ start, end }: InputChunk): string {
    const { tracker } = this.phase;
    const { scan } = tracker.input;
    const unit = !scan ? 'item' : scan.isBlocks ? 'block' : 'offset';
    const span = end - start === 1 ? `${unit} ${start}` : `${unit}s ${start} to ${end - 1}`;
    return `${span} of ${tracker.rules.countsItems ? 'the source' : 'a later step'}`;
  }

  #noteBytes({ start, end }: InputChunk, itemBytes: number, resultBytes: number): void {
    // A shorter chunk would not have a smaller summary.
    const bytes = Math.max(itemBytes, this.phase.segment.sink.isSummary ? 0 : resultBytes);
    this.#usualLength = Math.ceil(((end - start) * USUAL_BYTES) / bytes);
  }

  #halve(chunk: InputChunk, error: Error): void {
    const length = chunk.end - chunk.start;
    if (length === 1 || !this.phase.sizer.isFree) return this.#fail(chunk, error);
    this.#longest = Math.min(this.#longest, Math.floor(length / 2));
    this.phase.tracker.giveBack(chunk, chunk.data);
  }

  #fail(chunk: InputChunk, error: Error): void {
    this.#intake.leaveToCaller(chunk, error, this.phase.run.callerIndex, false);
  }

  #take(sent: SentChunk, { pieces, busyMs, threadIndex, refusal, failure }: ChunkAnswer): void {
    const { tracker, sizer, run } = this.phase;
    if (failure) return run.fail(this.#codec.decode(failure.thrown));
    this.busyMs += busyMs;
    tracker.noteWork(threadIndex, { chunks: 1, busyMs });
    const { chunk } = sent;
    let [next, positions] = [chunk.start, 0];
    for (const piece of pieces.sort((a, b) => a.start - b.start)) {
      tracker.giveBack({ start: next, end: piece.start }, chunk.data);
      this.#intake.accept(piece, sent, threadIndex);
      next = piece.end;
      positions += piece.end - piece.start;
    }
    tracker.giveBack({ start: next, end: chunk.end }, chunk.data);
    if (positions > 0) sizer.record(positions, busyMs);
    if (refusal !== undefined) run.fallback.begin(this.#codec.decode(refusal));
  }
}
