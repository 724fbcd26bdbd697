import { isRefusal, type AskWorker, type CaptureAttempt } from '@pariter/transfer';
import type { Shape } from '../compile/shape.js';
import type { RunContext } from './context.js';
import type { Questions } from './dispatch/questions.js';
import { hasGrown, type WorkAhead, workToRepayMs } from './policy/analysis.js';

/**
 * - `idle`: too little work has been found ahead to repay the next step.
 * - `waiting`: a module is loading, here or on a worker.
 * - `due`: the next step can be taken.
 */
type State = 'idle' | 'waiting' | 'due' | 'ready' | 'refused';

/** A thread that has had nothing to do for this long is not waiting for its own work. */
const STALLED_MS = 50;

/** Takes a run's callbacks, step by step, to where workers can be sent them. The caller works meanwhile. */
export class Preparation {
  /** Whether the caller is running what workers are to repeat, which should end soon. */
  isSampling = false;
  #state: State = 'idle';
  #refusal: unknown;
  /** What the last step was taken for. */
  #work: WorkAhead | undefined;
  /** When the caller alone would be done, by the latest estimate. */
  #endsAt = Infinity;
  /** Whether workers are to import, and so get the modules' state of a moment between two items. */
  #needsRest = false;
  /** How long the thread had been idle when an async block last ended. Infinity once it has stalled. */
  #idleMs = 0;
  #stopTimer: (() => void) | undefined;
  #questions: Questions | undefined;

  constructor(
    private readonly run: Omit<RunContext, 'preparation'>,
    private readonly shape: Shape,
  ) {}

  get isReady(): boolean {
    return this.#state === 'ready';
  }

  /** Whether it has come to an end, one way or the other. */
  get isOver(): boolean {
    return this.#state === 'ready' || this.#state === 'refused';
  }

  /** How many async blocks the caller may have pending. With one, it comes to rest after each. */
  get mostPending(): number {
    if (!this.#needsRest || !this.#isUnderWay || this.#idleMs === Infinity) return Infinity;
    return this.#state === 'due' ? 0 : 1;
  }

  /** Goes as far as the work repays. True once it is ready. Throws the refusal, if there is one. */
  request({ aheadMs, workedMs }: WorkAhead): boolean {
    const { analysis } = this.shape;
    const work = { aheadMs: aheadMs + analysis.forgoneMs, workedMs };
    this.#endsAt = performance.now() + work.aheadMs;
    if (this.#state === 'idle') {
      const repays = work.aheadMs >= workToRepayMs(analysis, this.run.callbacks.isSimple);
      if (repays && (!this.#work || hasGrown(this.#work, work))) {
        this.#work = work;
        this.#attempt();
      }
    }
    if (this.#state === 'refused') throw this.#refusal;
    return this.isReady;
  }

  /** As `request`, where no worker is sure to be wanted yet, so that a refusal is no news. */
  offer(work: WorkAhead): boolean {
    try {
      return this.request(work);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return false;
    }
  }

  /** Takes the next step, if it is due. */
  advance(): boolean {
    if (this.#state !== 'due') return false;
    if (this.mostPending === 0 && this.run.callbacks.thread.pendingBlocks.size > 0) return false;
    this.#attempt();
    return true;
  }

  /** Captures the callbacks whatever it costs. Gives a promise if that takes a while. */
  complete(): Promise<void> | undefined {
    this.#work = { aheadMs: Infinity, workedMs: Infinity };
    const attempt = this.#step(true);
    if (attempt.kind === 'waiting') return attempt.until.then(() => this.complete());
    this.#state = 'ready';
    return undefined;
  }

  noteBlockEnded(): void {
    if (this.#needsRest && this.#idleMs < Infinity)
      this.#idleMs = this.run.platform.idleMs?.() ?? 0;
  }

  /** Leaves what was learned to later runs of the same shape. */
  release(): void {
    this.#stopTimer?.();
    this.#questions?.cancel();
    const { analysis } = this.shape;
    const { costs, fallback } = this.run.callbacks;
    if (!this.isOver) return;
    analysis.forgoneMs = 0;
    analysis.hasFailed = this.#state === 'refused' || fallback.reason !== undefined;
    analysis.hasSucceeded = !analysis.hasFailed;
    analysis.repeatedMs = analysis.hasFailed || this.#needsRest ? costs.captureMs : 0;
  }

  get #isUnderWay(): boolean {
    return !this.isOver || this.isSampling;
  }

  #attempt(): void {
    const { callbacks, wake } = this.run;
    try {
      const attempt = this.#step(false);
      if (attempt.kind === 'waiting') {
        this.#state = 'waiting';
        if (attempt.needsRest && !this.#needsRest) this.#beginImport();
        const refuse = (error: unknown): void => this.#refuse(error);
        return void attempt.until.then(() => void (this.#state = 'due'), refuse).then(wake);
      }
      if (attempt.kind === 'too short') this.#state = 'idle';
      else if (callbacks.doubt) throw callbacks.doubt;
      else this.#state = 'ready';
    } catch (error) {
      this.#refuse(error);
    }
    if (this.#state === 'idle' && this.#needsRest) this.#idleMs = Infinity;
  }

  #step(isEager: boolean): CaptureAttempt {
    const { callbacks, provider, platform } = this.run;
    const ask: AskWorker = (question) =>
      (this.#questions ??= new (platform.dispatching().Questions)(this.run.admission)).ask(
        question,
      );
    return callbacks.attempt({
      aheadMs: isEager ? Infinity : Math.max(this.#endsAt - performance.now(), 0),
      workedMs: this.#work!.workedMs,
      isEager,
      ask: provider.openQueue ? undefined : ask,
    });
  }

  #refuse(error: unknown): void {
    [this.#state, this.#refusal] = ['refused', error];
  }

  #beginImport(): void {
    const { platform, wake } = this.run;
    this.#needsRest = true;
    this.noteBlockEnded();
    // Items that wait for each other, or for the network, must not be kept from starting.
    const look = (): void => {
      const isAtWork = (platform.idleMs?.() ?? Infinity) - this.#idleMs < STALLED_MS;
      if (isAtWork && this.#isUnderWay)
        return void (this.#stopTimer = platform.delay(STALLED_MS, look));
      this.#idleMs = Infinity;
      wake();
    };
    this.#stopTimer = platform.delay(STALLED_MS, look);
  }
}
