import { Board, claimWord, FROZEN, NOBODY, type ToOwner } from '../protocol.js';

/** What a pool knows of the code that one worker is running, without that worker's help. */
export interface Activity {
  /** The memory to share with the worker, if any. */
  readonly board: Int32Array | undefined;
  /** The id whose step is running, or `NOBODY`. */
  readonly running: number;
  /** Whether all that the worker sent before the running step has arrived. */
  readonly drained: boolean;
  /** Takes note of each message from the worker. */
  hear(message: ToOwner): void;
  /** Keeps the worker from starting another step, if `running` is still `id`. */
  freeze(id: number): 'frozen' | 'moved on' | 'unsure';
  /** Notes that a task is about to be offered. False if there is no room for its claim. */
  offer(id: number): boolean;
  /** Whether an offered task has yet to start. */
  isUnclaimed(id: number): boolean;
  /** Takes an offer back. True if the task has not started and never will. */
  revoke(id: number, workerIsGone: boolean): boolean;
}

/** Activity read from shared memory. */
export class SharedActivity implements Activity {
  readonly board = new Int32Array(new SharedArrayBuffer(4 * (Board.CLAIMS + Board.CLAIM_COUNT)));
  #received = 0;

  get running(): number {
    return Atomics.load(this.board, Board.RUNNING);
  }

  get drained(): boolean {
    return ((this.#received - Atomics.load(this.board, Board.SENT)) | 0) >= 0;
  }

  hear(): void {
    this.#received = (this.#received + 1) | 0;
  }

  freeze(id: number): 'frozen' | 'moved on' {
    // Races with the worker's own exchange at the edge of a step. If this wins, the worker halts
    // there, so it cannot be ended inside the step of somebody who was told that they were safe.
    const found = Atomics.compareExchange(this.board, Board.RUNNING, id, FROZEN);
    return found === id ? 'frozen' : 'moved on';
  }

  offer(id: number): boolean {
    return Atomics.compareExchange(this.board, claimWord(id), NOBODY, id) === NOBODY;
  }

  isUnclaimed(id: number): boolean {
    return Atomics.load(this.board, claimWord(id)) === id;
  }

  revoke(id: number): boolean {
    // The worker starts a task with the same exchange, so exactly one side gets it.
    return Atomics.compareExchange(this.board, claimWord(id), id, NOBODY) === id;
  }
}

/** Activity as the worker announces it, for threads that share no memory. */
export class AnnouncedActivity implements Activity {
  readonly board = undefined;
  // Announcements travel in order with everything else.
  readonly drained = true;
  running = NOBODY;
  #unstarted = NOBODY;

  hear(message: ToOwner): void {
    if (message.kind === 'leave') this.running = NOBODY;
    if (message.kind !== 'enter') return;
    this.running = message.id;
    if (message.id === this.#unstarted) this.#unstarted = NOBODY;
  }

  freeze(id: number): 'frozen' | 'unsure' {
    // After a step that overran, the worker starts nobody else's until it is told to resume.
    // Between steps there is no such fence.
    return id === NOBODY ? 'unsure' : 'frozen';
  }

  offer(id: number): boolean {
    this.#unstarted = id;
    return true;
  }

  isUnclaimed(id: number): boolean {
    return id === this.#unstarted;
  }

  revoke(id: number, workerIsGone: boolean): boolean {
    return workerIsGone && id === this.#unstarted;
  }
}
