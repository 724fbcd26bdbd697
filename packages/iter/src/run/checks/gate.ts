import { CaptureError } from '@pariter/transfer';
import type {
  CapturedState,
  HarmlessPlace,
  Merged,
  OwnChanges,
  Path,
  StateRecord,
  Write,
} from '@pariter/transfer';
import { WORK_PER_CHECK, workAfterCheckMs } from '../../thread/check-pace.js';
import type { InputChunk, Piece } from '../../thread/piece.js';
import type { PhaseContext } from '../context.js';
import type { Sampler } from './sampler.js';

/**
 * - `rehearsing`: no worker has results yet, and the caller keeps to source order.
 * - `checking`: threads run ahead of each other. A piece counts once all before it do.
 * - `stopping`: items have changed state. What is held waits for the caller to leave its block.
 * - `alone`: the caller goes on in order, from the last position that counts.
 */
type State = 'rehearsing' | 'checking' | 'stopping' | 'alone';

interface Held {
  readonly piece: Piece;
  readonly data: InputChunk['data'];
  /** Has it count. */
  readonly commit: () => void;
  /** Present for a piece of the caller's. */
  readonly own?: Own;
  readonly writes?: readonly Write[] | undefined;
}

interface Own {
  /** Undefined where the caller cannot tell. */
  readonly changes: OwnChanges | undefined;
  /** Whether far state has been compared since it ran. */
  isCompared: boolean;
  /** Whether its changes include some that later pieces, or the program, may have made. */
  hasFarChanges?: boolean;
  /** Whether it was under way when the rehearsal ended, and so counts as the pieces before it did. */
  readonly endsRehearsal: boolean;
}

/** What has ended the sharing. */
interface Stop {
  readonly error: Error;
  /** Set if a worker has found the change: whether the caller watches that state too. */
  readonly onWorker?: 'watched' | 'unwatched' | undefined;
  /** Whether a piece of the caller's may have met a value that an earlier piece would have replaced. */
  readonly isClash?: boolean;
}

const LONGEST_WAIT_MS = 1000;
const LONGEST_STRIDE_MS = 16;
/** A stride has a look at its start, and one at its end. */
const LOOKS_PER_STRIDE = 2;
/** After so many looks in a row that take this long, sharing does not pay. */
const SLOW_LOOK_MS = 4;
const MOST_SLOW_LOOKS = 8;
/** Within so many pieces, a worker is likely to have heard of the caller's change, and judged it. */
const PATIENCE = 8;

/**
 * Stands before a phase's tracker where callbacks may change state. A piece passes only if neither it
 * nor any before it has made a harmful change. After one, what has not passed is run again.
 */
export class PieceGate {
  /** What the caller has changed, and workers have yet to be asked about. */
  readonly suspects: Path[] = [];
  #state: State;
  /** By their start, in the order in which they came. */
  readonly #held = new Map<number, Held>();
  /** What the caller has changed during the rehearsal, which workers have yet to judge. */
  readonly #unjudged: OwnChanges[] = [];
  /** What the caller has changed past the end of the phase. */
  readonly #surplus: Own[] = [];
  #stop: Stop | undefined;
  #sampler: Sampler | undefined;
  /** While a change of the caller's waits to be judged: how many more workers' pieces it waits for. */
  #patience: number | undefined;
  /** Where the last of the caller's pieces in source order starts. */
  #furthest = 0;
  /** Whether a memo has been found that the rehearsal did not fill. */
  #hasLateMemo = false;
  #isInStride = false;
  /** When the caller began a piece that it has yet to deliver. */
  #openSince: State | undefined;
  #nearMs = 0;
  #slowLooks = 0;
  #farDueAt = 0;
  /** Async items and the program take turns, so the caller cannot tell whose a change is. */
  readonly #observes: boolean;

  static of(phase: PhaseContext): PieceGate | undefined {
    const state = phase.run.callbacks.capture().watchState?.(phase.aheadMs);
    return state && new PieceGate(phase, state);
  }

  private constructor(
    private readonly phase: PhaseContext,
    readonly state: CapturedState,
  ) {
    this.#state = state.needsRehearsal ? 'rehearsing' : 'checking';
    this.#observes = !phase.segment.isAsync;
  }

  get isRehearsing(): boolean {
    return this.#state === 'rehearsing';
  }

  get isAlone(): boolean {
    return this.#state === 'alone';
  }

  /** Whether the caller should take offers back before it takes later positions. */
  get keepsOrder(): boolean {
    return this.#state !== 'checking';
  }

  /** How long the caller's blocks should go on at least, so that watching takes little of the time. */
  get leastStrideMs(): number {
    const looksMs = this.#record ? LOOKS_PER_STRIDE * this.#nearMs : 0;
    return Math.min(looksMs * WORK_PER_CHECK, LONGEST_STRIDE_MS);
  }

  /**
   * Runs some of the caller's blocks. What changes meanwhile is their doing. `run` tells whether it has
   * left a piece unfinished.
   */
  stride(run: () => boolean): void {
    const record = this.#record;
    if (!record) return void run();
    const began = performance.now();
    record.enter();
    this.#nearMs = Math.min(performance.now() - began, 2 * this.#nearMs || Infinity);
    this.#slowLooks = this.#nearMs > SLOW_LOOK_MS ? this.#slowLooks + 1 : 0;
    if (this.#slowLooks > MOST_SLOW_LOOKS) this.stop({ error: this.state.refuseAsTooLarge() });
    this.#isInStride = true;
    this.phase.sizer.recordOverhead(this.#nearMs);
    try {
      if (!record.runItems(run)) return;
      record.leave();
      this.#openSince ??= this.#state;
    } finally {
      this.#isInStride = false;
    }
  }

  /** Takes the caller's next chunk. A stream runs the program's code for that. */
  pull(take: () => InputChunk | undefined): InputChunk | undefined {
    const { tracker } = this.phase;
    const record = this.#record;
    const isForeign = this.#isInStride && tracker.input.data === undefined;
    if (isForeign) record!.leave();
    const chunk = take();
    if (isForeign) record!.enter();
    if (!chunk || !record) return chunk;
    this.watchItems(chunk);
    if (chunk.start < this.#furthest && this.#mayUndo) {
      // A loop would not have had the entries of later items here.
      const later = this.#own.filter(({ piece }) => piece.start > chunk.start);
      record.hideEntries(later.map(({ own }) => own.changes!));
    }
    return chunk;
  }

  /** Has it note what the caller does to the items of a chunk, if callbacks may change those. */
  watchItems(chunk: InputChunk): void {
    const { tracker, transferCost } = this.phase;
    if ((tracker.claims ?? this.state.checkItems) && this.#mayUndo)
      this.#record?.watchItems(transferCost.inputs.of(chunk).items);
  }

  /** Takes a piece of the caller's. `sampler` is given if workers repeat that piece. */
  addOwn(piece: Piece, data: InputChunk['data'], sampler: Sampler | undefined): void {
    const { tracker, run } = this.phase;
    const record = piece.isSkipped ? undefined : this.#record;
    if (this.#isInStride) record?.leave();
    const isLast = piece.end >= tracker.input.cursor.length || piece.halt !== undefined;
    const endsRehearsal = this.#openSince === 'rehearsing' && !this.isRehearsing;
    this.#openSince = undefined;
    const changes = record?.endPiece(isLast, sampler !== undefined || endsRehearsal);
    this.#furthest = Math.max(this.#furthest, piece.start);
    this.#sampler ??= sampler;
    sampler?.end(
      piece,
      !!changes?.deltas.length || (!this.#observes && !this.state.record.isEmpty),
    );
    const changed = changes?.ofItems.map(({ holder }) => holder.target) ?? [];
    if (tracker.claims?.allowsOwn(changed) === false) this.stopForFallback();
    const commit = (): void => tracker.deliver(piece, run.callerIndex);
    const isCompared = endsRehearsal || !record?.hasFar;
    this.#add({ piece, data, commit, own: { changes, isCompared, endsRehearsal } });
  }

  addSent(
    piece: Piece,
    data: InputChunk['data'],
    writes: Held['writes'],
    commit: () => void,
  ): void {
    if (this.#patience !== undefined && !piece.isSkipped) this.#patience--;
    // An async item that has missed a key may yet add it.
    const kept = this.#observes ? writes : writes?.filter(({ kind }) => kind !== 'missed');
    this.#add({ piece, data, commit, writes: kept });
  }

  /** Hears from a worker that has passed its rehearsal, and of the places that it has judged. */
  trust(places: readonly HarmlessPlace[]): void {
    const { record } = this.state;
    record.trust(places);
    if (this.#state !== 'rehearsing')
      return void (this.#hasLateMemo ||= places.some(({ how }) => how === 'memo'));
    this.#state = 'checking';
    if (this.#observes && !this.#openSince) this.#unjudged.push(record.takeFar());
  }

  /** As `stop`, where the run has fallen back already, as for an item that changed what others share. */
  stopForFallback(): void {
    this.stop({ error: new CaptureError(this.phase.run.fallback.reason) });
  }

  stop(stop: Stop): void {
    if (this.#state === 'alone' || this.#stop) return;
    [this.#state, this.#stop] = ['stopping', stop];
  }

  /**
   * Does what must wait until the caller is between blocks. `interrupt` has it deliver what it has
   * begun, and give back the rest. False if nothing has come of it.
   */
  review(isIdle: boolean, interrupt: () => void): boolean {
    const { tracker, run } = this.phase;
    if (tracker.isClosed) return false;
    const { size } = this.#held;
    if (this.#state === 'rehearsing' && run.fallback.reason !== undefined) this.stopForFallback();
    if (this.#state === 'checking' && (isIdle || performance.now() > this.#farDueAt))
      this.#compare();
    this.#release();
    if (this.#patience && isIdle && !this.#expectsPieces) {
      this.#patience = 0;
      this.#release();
    }
    if (tracker.hasReader && this.#state === 'checking') this.state.record.catchUp();
    if (this.#state !== 'stopping' || tracker.isClosed) return this.#held.size < size;
    interrupt();
    this.#rewind(this.#stop!);
    return true;
  }

  /** Gives up what it holds, since the phase's outcome is known. */
  close(): void {
    for (const held of [...this.#held.values()]) this.#drop(held);
  }

  /** Leaves the state as a loop would have. */
  end(): void {
    if (this.#state === 'alone') return;
    if (this.#state === 'checking') this.state.notePassed();
    try {
      const isOfItems = !this.#surplus.some(({ hasFarChanges }) => hasFarChanges);
      if (this.#mayUndo && isOfItems)
        this.state.record.undo(this.#surplus.map(({ changes }) => changes!));
      this.state.record.settle(this.#unjudged.length > 0);
    } catch (error) {
      const { platform } = this.phase.run;
      const problem = `What workers left in scratch space could not be set here (${String(error)}).`;
      platform.closures.warn(undefined, problem);
    }
  }

  /** The record, while the caller's pieces are noted in it. */
  get #record(): StateRecord | undefined {
    return this.#observes && this.#state !== 'alone' ? this.state.record : undefined;
  }

  /** The caller's pieces that it holds, in the order in which they ran. */
  get #own(): (Held & { own: Own })[] {
    const isOwn = (held: Held): held is Held & { own: Own } => !!held.own && !held.piece.isSkipped;
    return [...this.#held.values()].filter(isOwn);
  }

  /** Whether some thread has positions, and so may yet judge a change. */
  get #expectsPieces(): boolean {
    const pieces = [...this.#held.values()].map(({ piece }) => piece.end - piece.start);
    return this.phase.tracker.positionsOut > pieces.reduce((sum, count) => sum + count, 0);
  }

  /** The pieces of several phases cannot be put back in one order. */
  get #mayUndo(): boolean {
    return this.#observes && this.state.isComplete && this.phase.run.callbacks.isOneSegment;
  }

  #add(held: Held): void {
    const { tracker } = this.phase;
    const { piece, own } = held;
    if (tracker.isClosed || (this.#state === 'alone' && !own)) return this.#drop(held);
    this.#held.set(piece.start, held);
    if (piece.halt && tracker.rules.isOrdered) tracker.input.cursor.stopAt(piece.end);
    this.#release();
  }

  #drop({ piece, data, own }: Held): void {
    this.#held.delete(piece.start);
    if (own?.changes && this.phase.tracker.isClosed) this.#surplus.push(own);
    this.phase.tracker.giveBack(piece, data);
  }

  #next(): Held | undefined {
    const { tracker } = this.phase;
    const isReady = ({ piece, own }: Held): boolean =>
      !piece.isSkipped &&
      !this.#sampler?.holds(piece) &&
      (own?.isCompared !== false || this.#state !== 'checking');
    const next = tracker.rules.isOrdered
      ? [this.#held.get(tracker.nextPosition)]
      : [...this.#held.values()];
    return next.find((held) => held && isReady(held));
  }

  #release(): void {
    for (let held; this.#state !== 'stopping' && (held = this.#next());) {
      const isOfRehearsal = this.isRehearsing || held.own?.endsRehearsal;
      if (this.#state === 'checking' && !isOfRehearsal && !this.#merge(held)) return;
      if (isOfRehearsal && held.own?.changes) this.#unjudged.push(held.own.changes);
      this.#held.delete(held.piece.start);
      held.commit();
    }
  }

  /** Adds a piece's writes to the record. False if it must not count. */
  #merge(held: Held): boolean {
    const { piece, own, writes = [] } = held;
    const { record, refuse } = this.state;
    const passes = ({ places, isClash, holders = [] }: Merged): boolean => {
      if (places.length === 0) return true;
      if (this.#patience === undefined) this.suspects.push(...holders);
      if (isClash || (this.#patience ??= PATIENCE) <= 0)
        this.stop({ error: refuse(places), isClash });
      return false;
    };
    for (const earlier of [...this.#unjudged]) {
      if (!passes(record.mergeOwn(earlier))) return false;
      this.#unjudged.shift();
    }
    // What few items add, others may rely on, and throw for the lack of.
    const isInDoubt = piece.halt?.kind === 'threw' && this.#hasLateMemo;
    if (isInDoubt && !passes({ places: record.filledPlaces, isClash: true })) return false;
    // A piece that the caller ran after a later one has met that one's changes.
    for (const other of own?.changes ? this.#held.values() : []) {
      if (other === held) break;
      if (other.own?.changes && !passes(record.judge(other.own.changes))) return false;
    }
    if (!passes(own?.changes ? record.mergeOwn(own.changes, piece.acc) : record.mergeSent(writes)))
      return false;
    this.#patience = undefined;
    return true;
  }

  /** Looks far away, and puts what has changed there down to the first piece that may have done it. */
  #compare(): void {
    const unchecked = this.#own.filter(({ own }) => !own.isCompared);
    if (unchecked.length === 0) return;
    const began = performance.now();
    const { deltas } = this.state.record.takeFar();
    const now = performance.now();
    this.#farDueAt = now + Math.min(workAfterCheckMs(now - began), LONGEST_WAIT_MS);
    for (const { own } of unchecked) own.isCompared = true;
    const { own } = unchecked[0]!;
    own.changes!.deltas.unshift(...deltas);
    own.hasFarChanges = deltas.length > 0;
  }

  /** Has the caller run again, in order, all that does not count yet. */
  #rewind({ error, isClash, onWorker }: Stop): void {
    const { tracker, run, segment } = this.phase;
    const { record } = this.state;
    const isOrdered = tracker.rules.isOrdered && !segment.isAsync;
    this.#compare();
    const own = this.#own;
    const hasFarChanges = own.some((held) => held.own.hasFarChanges);
    // Those that the caller has run in their turn met the state that a loop would have, but for workers' writes.
    const isStale = isClash || record.hasSentWrites;
    let [inTurn, position] = [0, tracker.nextPosition];
    while (!isStale && own[inTurn]?.piece.start === position) position = own[inTurn++]!.piece.end;
    const isAnyEarly = isOrdered && inTurn < own.length;
    // A far change may be the program's own, which must not be lost.
    const isOfItems =
      !hasFarChanges ||
      onWorker === 'watched' ||
      (!tracker.hasReader && !run.settings.onProgress && run.platform.isQuiet?.() === true);
    const undoes = isAnyEarly && this.#mayUndo && onWorker !== 'unwatched' && isOfItems;
    const undone = undoes ? own.slice(hasFarChanges ? 0 : inTurn) : [];
    record.undo(undone.map((held) => held.own.changes!));
    const kept = new Set<Held>(own.slice(0, own.length - undone.length));
    record.settle(kept.size + this.#unjudged.length > 0);
    this.#state = 'alone';
    for (const held of [...this.#held.values()]) if (!kept.has(held)) this.#drop(held);
    tracker.restart(isOrdered);
    const late = ' Some later items had run by then, and were not run again.';
    run.fallback.begin(isAnyEarly && !undoes ? new CaptureError(error.message + late) : error);
    this.#release();
  }
}
