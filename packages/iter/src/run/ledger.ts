import { OrderedMerge, type Chunk } from '@pariter/core';
import type { Halt } from '../flow/stream.js';
import type { Settings } from '../settings.js';
import type { Claim, Piece } from '../thread/piece.js';
import type { Input } from './input.js';
import type { Outlet } from './outlet.js';

/** How a phase's positions may be handed out and merged. */
export interface LedgerRules {
  readonly isOrdered: boolean;
  readonly blocks: Settings['blocks'];
  /** Whether a claim must have the size that was asked for, rather than fit the reader's window. */
  readonly keepsSizes: boolean;
  readonly threads: number;
  /** How many positions may be ahead of a reader that has reached `consumed`. */
  window(consumed: number): number;
}

/**
 * The caller's account of one phase: which positions are out, and what came of them. Each position
 * that leaves the cursor comes back in exactly one piece, so the account also tells when no thread
 * is at work any more.
 */
export class Ledger {
  /** Set once the outcome is known or unwanted: how many positions had been handed out by then. */
  #owed: number | undefined;
  #accounted = 0;
  /** Claims that a thread gave back, lowest first. */
  readonly #returned: Claim[] = [];
  readonly #merge = new OrderedMerge<Piece>();
  #blockEnd = 0;
  #blockSize: number;

  constructor(
    readonly input: Input,
    private readonly outlet: Outlet,
    readonly rules: LedgerRules,
  ) {
    this.#blockSize = rules.blocks === 'exponential' ? rules.threads : (rules.blocks ?? Infinity);
  }

  /** Whether the caller must hand out every claim, because only it knows how far they may go. */
  get isGated(): boolean {
    return this.rules.blocks !== undefined || this.hasReader;
  }

  /** Whether someone reads the results as they come. */
  get hasReader(): boolean {
    return this.outlet.consumed !== undefined;
  }

  get isClosed(): boolean {
    return this.#owed !== undefined;
  }

  /** Whether it is closed and no thread is at work on it. */
  get isSettled(): boolean {
    return this.#owed === this.#accounted;
  }

  /** Whether no claim is out. */
  get isIdle(): boolean {
    return this.#accounted === (this.#owed ?? this.input.cursor.position);
  }

  /** How many positions are waiting to be taken, if that is known. */
  get remaining(): number | undefined {
    let { remaining } = this.input;
    if (remaining === undefined) return undefined;
    for (const { start, end } of this.#returned) remaining += end - start;
    return remaining;
  }

  /** The total, if a block that starts here comes next in it. */
  resume(start: number): unknown {
    return !this.rules.isOrdered || start === this.#merge.position ? this.outlet.total : undefined;
  }

  take(size: number): Claim | undefined {
    if (this.#returned.length > 0) return this.takeReturned(size);
    if (this.isClosed) return undefined;
    const allowed = this.isGated ? this.#allowed(size) : size;
    return allowed > 0 ? this.input.take(allowed, this.isIdle) : undefined;
  }

  takeReturned(size: number): Claim | undefined {
    const claim = this.#returned.shift();
    if (!claim || claim.end - claim.start <= size) return claim;
    const { start, end, data } = claim;
    this.#returned.unshift({ start: start + size, end, data, mayRunOn: false });
    return { start, end: start + size, data, mayRunOn: false };
  }

  /** Takes back positions that will not be run by the thread that had them. */
  giveBack({ start, end }: Chunk, data: Claim['data']): void {
    if (this.isClosed) {
      this.#accounted += end - start;
    } else if (end > start) {
      this.#returned.push({ start, end, data, mayRunOn: false });
      this.#returned.sort((a, b) => a.start - b.start);
    }
  }

  deliver(piece: Piece): void {
    this.#accounted += piece.end - piece.start;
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
    this.#owed = this.input.cursor.close();
    for (const claim of this.#returned.splice(0)) this.giveBack(claim, claim.data);
    this.input.close();
  }

  #accept(piece: Piece): void {
    this.input.merged?.(piece);
    this.outlet.accept(piece);
    if (piece.halt) this.#decide(piece.halt);
  }

  #decide(halt: Halt | undefined): void {
    this.outlet.end(halt?.kind === 'done' ? undefined : halt);
    this.close();
  }

  #allowed(size: number): number {
    const { position } = this.input.cursor;
    if (position >= this.#blockEnd && this.isIdle) {
      this.#blockEnd = position + this.#blockSize;
      if (this.rules.blocks === 'exponential') this.#blockSize *= 2;
    }
    const inBlock = Math.min(size, this.#blockEnd - position);
    const { consumed } = this.outlet;
    if (consumed === undefined) return inBlock;
    const room = consumed + this.rules.window(consumed) - position;
    return room > 0 && this.rules.keepsSizes ? inBlock : Math.min(inBlock, room);
  }
}
