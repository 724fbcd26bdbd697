import type { CallChecks, HolderSummary, PieceChanges, Repeatable, Write } from '@pariter/transfer';
import { CaptureError } from '@pariter/transfer';
import { workAfterCheckMs } from '../thread/check-pace.js';

const LONGEST_WAIT_MS = 400;
/** A trial waits this long for the async items that are under way. */
const REST_MS = 200;
/** Positions that a thread gives back are taken again long before so many pieces have run. */
const MOST_RECENT = 256;

/** Why a worker's pieces do not count. */
export interface CheckFailure {
  readonly error: unknown;
  /** Set if items have changed state: some that the caller watches too, or some other. */
  readonly changed?: 'watched' | 'unwatched';
}

/** A piece that waits for its checks. One of its two functions is called. */
export interface HeldPiece {
  readonly start: number;
  readonly positions: Repeatable | undefined;
  readonly isLast: boolean;
  /** The objects in its chunk's items. */
  readonly items: readonly object[];
  readonly accept: (writes: Write[]) => void;
  readonly refuse: (failure: CheckFailure) => void;
}

/** What the checks need of their job. */
export interface CheckHost {
  /** How many async blocks are under way. */
  pending(): number;
  /** About how much work the run has left. */
  aheadMs(): number;
  wake(): void;
}

/** Holds one run's pieces on a worker, until checks have shown that they count. */
export class CheckedPieces {
  /** How long the look at the last piece took. */
  lookMs = 0;
  #held: (HeldPiece & { readonly changes: PieceChanges })[] = [];
  /** The latest pieces, whether or not they have been passed on. */
  readonly #recent: { readonly start: number; readonly changes: PieceChanges }[] = [];
  #failure: CheckFailure | undefined;
  /** How many repeats are waiting or under way. They take turns. */
  #repeats = 0;
  #turn: Promise<void> = Promise.resolve();
  #dueAt = 0;
  #restingSince: number | undefined;
  #willWake = false;

  constructor(
    readonly checks: CallChecks,
    private readonly host: CheckHost,
  ) {}

  /** Whether no block may start, since positions are being repeated or are about to be. */
  get isBusy(): boolean {
    const { needsTrial, lacksPositions } = this.checks;
    return this.#repeats > 0 || (needsTrial && !lacksPositions && !this.#failure);
  }

  rehearse(sample: Repeatable, expected: Promise<readonly string[]>): void {
    this.#inTurn(() => this.checks.rehearse(sample, expected));
  }

  /** `next` hears of the outcome. */
  endRehearsal(
    modules: readonly HolderSummary[],
    next: (failure: CheckFailure | undefined) => void,
  ): void {
    this.#inTurn(
      () => this.checks.endRehearsal(this.host.aheadMs(), modules),
      () => next(this.#failure),
    );
  }

  add(piece: HeldPiece): void {
    if (this.#failure) return piece.refuse(this.#failure);
    try {
      const began = performance.now();
      const changes = this.checks.notePiece(piece.positions, piece.isLast, piece.items);
      this.lookMs = performance.now() - began;
      this.#held.push({ ...piece, changes });
      if (this.#recent.push({ start: piece.start, changes }) > MOST_RECENT) this.#recent.shift();
    } catch (error) {
      // What this piece was caught doing says nothing of those before it.
      return piece.refuse({ error });
    }
    this.review(piece.isLast);
  }

  /** Says that positions before some that it has had come next. In a loop, they would not meet those ones' entries. */
  goBackTo(position: number): void {
    const later = this.#recent.filter(({ start }) => start > position);
    this.checks.forget(later.map(({ changes }) => changes));
  }

  /** Passes the held pieces on, if a check is due. With `isIdle`, nothing else is left to do. */
  review(isIdle: boolean): void {
    const { checks } = this;
    if (this.#held.length === 0 || this.#repeats > 0) return;
    if (!this.#failure && !checks.needsTrial && checks.isSlow) {
      const waitMs = this.#dueAt - performance.now();
      // The pending items may wait for a long time.
      if (!isIdle && waitMs > 0) return void (this.host.pending() > 0 && this.#wakeAfter(waitMs));
      this.#compare();
    }
    if (!this.#failure && checks.needsTrial)
      return checks.lacksPositions && !isIdle ? undefined : this.#try();
    const failure = this.#failure;
    for (const { accept, refuse, changes } of this.#held.splice(0)) {
      if (failure) refuse(failure);
      else accept(checks.writesOf(changes));
    }
  }

  #compare(): void {
    const began = performance.now();
    try {
      this.checks.compare();
    } catch (error) {
      this.#failure = { error, changed: this.checks.hasFailedInWatch ? 'watched' : 'unwatched' };
    }
    const now = performance.now();
    this.#dueAt = now + Math.min(workAfterCheckMs(now - began), LONGEST_WAIT_MS);
  }

  #try(): void {
    const { checks, host } = this;
    const isAtRest = host.pending() === 0;
    const waitMs = (this.#restingSince ??= performance.now()) + REST_MS - performance.now();
    if (!isAtRest && waitMs > 0) return this.#wakeAfter(waitMs);
    this.#restingSince = undefined;
    this.#inTurn(
      () => checks.tryChanges(isAtRest ? host.aheadMs() : -Infinity),
      undefined,
      'watched',
    );
  }

  #inTurn(work: () => Promise<void>, next?: () => void, changed?: 'watched'): void {
    this.#repeats++;
    this.#turn = this.#turn
      .then(() => (this.#failure ? undefined : work()))
      .catch(
        (error: unknown) =>
          void (this.#failure = { error: asRefusal(error), ...(changed && { changed }) }),
      )
      .then(() => {
        this.#repeats--;
        next?.();
        this.host.wake();
      });
  }

  #wakeAfter(ms: number): void {
    if (this.#willWake) return;
    this.#willWake = true;
    setTimeout(() => ((this.#willWake = false), this.host.wake()), ms);
  }
}

/** A check that trips over a program must not end its run. */
const asRefusal = (error: unknown): CaptureError =>
  error instanceof CaptureError
    ? error
    : new CaptureError(`A worker could not check what its items change (${String(error)}).`);
