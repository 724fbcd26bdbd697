import { OrderedMerge, type Chunk } from '@pariter/core';
import type { Halt } from '../flow/stream.js';
import type { Settings } from '../settings.js';
import type { InputChunk, Piece } from '../thread/piece.js';
import type { PieceGate } from './checks/gate.js';
import type { Feedback } from './feedback.js';
import type { Input } from './input.js';
import type { ItemClaims } from './item-claims.js';
import type { Output } from './output.js';
import type { ProgressTracker } from './progress.js';

/** How a phase's positions may be handed out and merged. */
export interface TrackerRules {
  readonly isOrdered: boolean;
  readonly blocks: Settings['blocks'];
  /** Whether a chunk must have the size that was asked for, rather than fit the reader's window. */
  readonly keepsSizes: boolean;
  /** Whether its items are those of the user's source, which progress and reports count. */
  readonly countsItems: boolean;
  readonly threads: number;
  readonly feedback?: Feedback | undefined;
  /** How many positions may be ahead of a reader that has reached `consumed`. */
  window(consumed: number): number;
}

/**
 * Tracks which positions of one phase are out, and merges what came of them. Each position
 * that leaves the cursor comes back in exactly one piece, so the tracker also knows when no thread
 * is at work any more.
 */
export class ChunkTracker {
  /** Present while workers may change their copies of the items. */
  claims: ItemClaims | undefined;
  /** Present once workers may change their copies of the callbacks' state. Pieces then go to it first. */
  gate: PieceGate | undefined;
  /** Whether a chunk is handed out only when all before it are merged. */
  #isInOrder = false;
  /** Set once the outcome is known or unwanted: how many positions had been handed out by then. */
  #handedOut: number | undefined;
  #answered = 0;
  #merged = 0;
  #lastMerged: Piece | undefined;
  /** Chunks that a thread gave back, lowest first. */
  readonly #returned: InputChunk[] = [];
  readonly #merge = new OrderedMerge<Piece>();
  #blockEnd = 0;
  #blockSize: number;

  constructor(
    readonly input: Input,
    private readonly output: Output,
    readonly rules: TrackerRules,
    private readonly progress?: ProgressTracker,
  ) {
    this.#blockSize = rules.blocks === 'exponential' ? rules.threads : (rules.blocks ?? Infinity);
  }

  /** Whether the caller must hand out every chunk, because only it knows how far they may go. */
  get isGated(): boolean {
    return this.rules.blocks !== undefined || this.hasReader;
  }

  /** Whether someone reads the results as they come. */
  get hasReader(): boolean {
    return this.output.consumed !== undefined;
  }

  get isClosed(): boolean {
    return this.#handedOut !== undefined;
  }

  /** Whether it is closed and no thread is at work on it. */
  get isSettled(): boolean {
    return this.#handedOut === this.#answered;
  }

  /** Whether no chunk is out. */
  get isIdle(): boolean {
    return this.#answered === (this.#handedOut ?? this.input.cursor.position);
  }

  /** How many positions are with a thread or the gate. Those that were given back are with neither. */
  get positionsOut(): number {
    const returned = this.#returned.reduce((sum, { start, end }) => sum + end - start, 0);
    return this.input.cursor.position - this.#answered - returned;
  }

  /** The first position that an ordered phase has not merged. */
  get nextPosition(): number {
    return this.#merge.position;
  }

  /** How many positions are waiting to be taken, if that is known. */
  get remaining(): number | undefined {
    let { remaining } = this.input;
    if (remaining === undefined) return undefined;
    for (const { start, end } of this.#returned) remaining += end - start;
    return remaining;
  }

  /** An accumulator of this phase, and how many positions it stands for. */
  get sampleResult(): { acc: unknown; positions: number } | undefined {
    const { acc, start = 0, end = 0 } = this.#lastMerged ?? {};
    if (acc === undefined) return undefined;
    return { acc, positions: acc === this.output.total ? this.#merged : end - start };
  }

  /** The total, if a block that starts here comes next in it. */
  resume(start: number): unknown {
    if (this.gate && !this.gate.isAlone) return undefined;
    return !this.rules.isOrdered || start === this.#merge.position ? this.output.total : undefined;
  }

  take(size: number): InputChunk | undefined {
    const { claims } = this;
    if (claims?.isSerial && this.positionsOut > 0) return undefined;
    const start = this.#returned[0]?.start ?? this.input.cursor.position;
    if (this.#isInOrder && start !== this.nextPosition) return undefined;
    if (this.#returned.length > 0) return this.takeReturned(size);
    if (this.isClosed || (claims?.needsClearing && !this.isIdle)) return undefined;
    if (claims?.needsClearing) claims.clear();
    const allowed = this.isGated ? this.#allowed(size) : size;
    const chunk = allowed > 0 ? this.#takeNew(allowed) : undefined;
    if (!chunk || !claims) return chunk;
    claims.add(chunk);
    if (!claims.isSerial) return chunk;
    this.giveBack(chunk, chunk.data);
    return this.take(size);
  }

  /** Forgets the stops of pieces that did not count. With `isInOrder`, chunks take turns from now on. */
  restart(isInOrder: boolean): void {
    this.#isInOrder = isInOrder;
    this.input.cursor.resume();
  }

  /** Has every chunk claimed from now on. `held` is what the caller has taken and not run. */
  startClaims(claims: ItemClaims, held: InputChunk | undefined): void {
    this.claims = claims;
    for (const chunk of held ? [held, ...this.#returned] : this.#returned) claims.add(chunk);
  }

  takeReturned(size: number): InputChunk | undefined {
    const chunk = this.#returned.shift();
    if (!chunk || chunk.end - chunk.start <= size) return chunk;
    const { start, end, data } = chunk;
    this.#returned.unshift({ start: start + size, end, data, mayRunOn: false });
    return { start, end: start + size, data, mayRunOn: false };
  }

  /** Takes back positions that will not be run by the thread that had them. */
  giveBack({ start, end }: Chunk, data: InputChunk['data']): void {
    if (this.isClosed) {
      this.#answered += end - start;
    } else if (end > start) {
      this.#returned.push({ start, end, data, mayRunOn: false });
      this.#returned.sort((a, b) => a.start - b.start);
    }
  }

  /** Counts a thread's time and pulls, for the report. */
  noteWork(threadIndex: number, { chunks, busyMs }: { chunks: number; busyMs: number }): void {
    this.progress?.addWork(threadIndex, this.rules.countsItems ? chunks : 0, busyMs);
  }

  deliver(piece: Piece, threadIndex: number): void {
    if (this.rules.countsItems) this.progress?.addItems(threadIndex, piece);
    this.#answered += piece.end - piece.start;
    if (this.isClosed || piece.isSkipped) return;
    if (!this.rules.isOrdered) return this.#accept(piece);
    if (piece.halt) this.input.cursor.stopAt(piece.end);
    this.#merge.add(piece);
    for (let next; !this.isClosed && (next = this.#merge.next());) this.#accept(next);
  }

  /** Ends the phase if its source has ended and all of it has been merged. */
  checkEnd(): void {
    const end = !this.isClosed && this.isIdle ? this.input.end() : undefined;
    // Asked again, since the source may have ended because a worker has just pulled the rest.
    if (end && this.isIdle) this.#decide(end.halt);
  }

  close(): void {
    if (this.isClosed) return;
    this.#handedOut = this.input.cursor.close();
    for (const chunk of this.#returned.splice(0)) this.giveBack(chunk, chunk.data);
    this.gate?.close();
    this.input.close();
  }

  #takeNew(size: number): InputChunk | undefined {
    const { input, isIdle, rules } = this;
    const { feedback } = rules;
    if (!feedback) return input.take(size, isIdle);
    if (feedback.needsTurns && !(isIdle && this.output.isAwaited)) return undefined;
    if (rules.countsItems) feedback.noteTurn();
    const take = () => input.take(feedback.needsTurns ? 1 : size, isIdle);
    return input.data ? take() : feedback.around(take);
  }

  #accept(piece: Piece): void {
    this.#merged += piece.end - piece.start;
    this.#lastMerged = piece;
    this.input.merged?.(piece);
    this.output.accept(piece);
    if (piece.halt) this.#decide(piece.halt);
  }

  #decide(halt: Halt | undefined): void {
    this.output.end(halt?.kind === 'done' ? undefined : halt);
    this.close();
  }

  #allowed(size: number): number {
    const { position } = this.input.cursor;
    if (position >= this.#blockEnd && this.isIdle) {
      this.#blockEnd = position + this.#blockSize;
      if (this.rules.blocks === 'exponential') this.#blockSize *= 2;
    }
    const inBlock = Math.min(size, this.#blockEnd - position);
    const { consumed } = this.output;
    if (consumed === undefined) return inBlock;
    const room = consumed + this.rules.window(consumed) - position;
    return room > 0 && this.rules.keepsSizes ? inBlock : Math.min(inBlock, room);
  }
}
