import { StatusWord, claimWord, FROZEN, NO_ID, type WorkerToPool } from '../protocol.js';

/** What a pool knows of the code that one worker is running, without that worker's help. */
export interface WorkerStatus {
  /** The memory to share with the worker, if any. */
  readonly statusWords: Int32Array | undefined;
  /** The id whose step is running, or `NO_ID`. */
  readonly running: number;
  /** Whether all that the worker sent before the running step has arrived. */
  readonly allReceived: boolean;
  /** Records each message from the worker. */
  record(message: WorkerToPool): void;
  /** Keeps the worker from starting another step, if `running` is still `id`. */
  freeze(id: number): 'frozen' | 'moved on' | 'unsure';
  /** Notes that a task is about to be offered. False if there is no room for its claim. */
  offer(id: number): boolean;
  /** Whether an offered task has yet to start. */
  isUnclaimed(id: number): boolean;
  /** Takes an offer back. True if the task has not started and never will. */
  revoke(id: number, workerIsGone: boolean): boolean;
}

/** The status as read from shared memory. */
export class SharedMemoryStatus implements WorkerStatus {
  readonly statusWords = new Int32Array(
    new SharedArrayBuffer(4 * (StatusWord.CLAIMS + StatusWord.CLAIM_COUNT)),
  );
  #received = 0;

  get running(): number {
    return Atomics.load(this.statusWords, StatusWord.RUNNING);
  }

  get allReceived(): boolean {
    return ((this.#received - Atomics.load(this.statusWords, StatusWord.SENT)) | 0) >= 0;
  }

  record(): void {
    this.#received = (this.#received + 1) | 0;
  }

  freeze(id: number): 'frozen' | 'moved on' {
    // Races with the worker's own exchange at the edge of a step. If this wins, the worker halts
    // there, so it cannot be ended inside the step of a job that was reported as idle.
    const found = Atomics.compareExchange(this.statusWords, StatusWord.RUNNING, id, FROZEN);
    return found === id ? 'frozen' : 'moved on';
  }

  offer(id: number): boolean {
    return Atomics.compareExchange(this.statusWords, claimWord(id), NO_ID, id) === NO_ID;
  }

  isUnclaimed(id: number): boolean {
    return Atomics.load(this.statusWords, claimWord(id)) === id;
  }

  revoke(id: number): boolean {
    // The worker starts a task with the same exchange, so exactly one side gets it.
    return Atomics.compareExchange(this.statusWords, claimWord(id), id, NO_ID) === id;
  }
}

/** The status as the worker reports it in messages, for threads that share no memory. */
export class MessageStatus implements WorkerStatus {
  readonly statusWords = undefined;
  // These messages travel in order with everything else.
  readonly allReceived = true;
  running = NO_ID;
  #unstarted = NO_ID;

  record(message: WorkerToPool): void {
    if (message.kind === 'leave') this.running = NO_ID;
    if (message.kind !== 'enter') return;
    this.running = message.id;
    if (message.id === this.#unstarted) this.#unstarted = NO_ID;
  }

  freeze(id: number): 'frozen' | 'unsure' {
    // After a step that overran, the worker steps no other id until it is told to resume.
    // Between steps nothing holds it back.
    return id === NO_ID ? 'unsure' : 'frozen';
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
