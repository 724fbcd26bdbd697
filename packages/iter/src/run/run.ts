import { onAbort, ParamsError, SLICE_MS } from '@pariter/core';
import type { Admission, WorkerProvider, Steppable } from '@pariter/core';
import type { Segment } from '../compile/segment.js';
import type { StreamHost } from '../flow/flow.js';
import { END, endByThrow, type End, type Halt } from '../flow/stream.js';
import { currentPlatform } from '../platform.js';
import type { Settings } from '../settings.js';
import { Cast } from './cast.js';
import type { Outlet } from './outlet.js';
import { PhaseSet, type PhaseOwner } from './phase-set.js';
import { workersToStartEarly } from './staffing.js';

/** Whoever waits for a run: a terminal's promise, or a `for await` loop. */
export interface Consumer {
  readonly outlet: Outlet;
  /** Whether the run should pause for now, because the consumer has just been given something. */
  readonly isServed: boolean;
  /** Looks at the outlet. Gives the end once the outcome is known. */
  poll(host: StreamHost): End | undefined;
  /** Called once, last of all. */
  settle(failure: Halt | undefined): void;
}

/**
 * Once the outcome is known, other threads get this long to finish the items that they are in, so
 * that no callback outlives the promise. A loop would not have run those items, so one that never
 * ends must not hold the answer back.
 */
const GRACE_MS = 1000;

/** One run of a pipeline, from the terminal's call until its consumer is settled. */
export class Run implements PhaseOwner, Steppable {
  readonly platform = currentPlatform();

  readonly #began = performance.now();
  #admission: Admission | undefined;
  #phases: PhaseSet | undefined;
  #unlisten: (() => void) | undefined;
  /** Whether it waits for something that no callback may run without. */
  #isHeld = false;
  #isStepping = false;
  #isWoken = false;
  #end: End | undefined;
  #graceTimer: ReturnType<typeof setTimeout> | undefined;
  #isOver = false;

  constructor(
    private readonly segment: Segment,
    readonly settings: Settings,
    private readonly consumer: Consumer,
  ) {}

  /** Begins, and finishes too if the work is small. Captured variables are read before it returns. */
  start(): void {
    this.#guard(() => {
      const { signal, params, offload } = this.settings;
      signal?.throwIfAborted();
      if (signal) this.#unlisten = onAbort(signal, () => this.fail(signal.reason));

      const { platform, segment } = this;
      const executor = this.settings.provider ?? platform.providerFor(undefined);
      const mayNest = segment.isAsync || segment.hasState;
      this.#admission = executor.admit((error) => this.fail(error), mayNest);
      const isShared = (offload || !params.isSequential) && executor.threadCount > 0;
      const cast = new Cast(segment, platform.closures, isShared);
      const loading = platform.ready?.(!isShared);
      if (!loading) return this.#prepare(executor, cast, false);
      // A refusal is heard later, unless the platform finds that it has no workers after all.
      if (isShared) cast.capture().ready?.catch(() => {});
      this.#after(loading, () => {
        const alone = executor.threadCount === 0 && new Cast(segment, platform.closures, false);
        this.#prepare(executor, alone || cast, true);
      });
    });
  }

  step(deadline: number): boolean {
    const phases = this.#phases;
    if (this.#isOver || this.#isHeld || !phases) return false;
    this.#isStepping = true;
    try {
      // The scheduler steps all runs in the async context of whichever woke it.
      return phases.admission.within(() => this.#work(phases, deadline));
    } catch (error) {
      this.fail(error);
      return false;
    } finally {
      this.#isStepping = false;
    }
  }

  wake(): void {
    this.#isWoken = true;
    if (!this.#isStepping && !this.#isOver) this.platform.scheduler.wake(this);
  }

  /** Ends the run now, without waiting for any thread. An outcome that is known already stands. */
  fail(error: unknown): void {
    this.#end ??= endByThrow(error);
    this.#finish();
  }

  /** As in a loop, an iterator that fails to close fails a run that had not failed already. */
  failToClose(error: unknown): void {
    if (!this.#end?.halt) this.#end = endByThrow(error);
    this.#phases?.close();
  }

  /** Ends the run because its consumer wants no more. */
  stop(): void {
    this.#conclude(END);
    if (this.#isHeld) this.#finish();
    this.wake();
  }

  /** `isLate` says that the terminal's call has returned. */
  #prepare(executor: WorkerProvider, cast: Cast, isLate: boolean): void {
    const { settings, segment } = this;
    const hasWorkers = executor.threadCount > 0;
    if (settings.offload && settings.provider && !hasWorkers && !executor.isOnWorker) {
      throw new ParamsError('offload() needs a worker, but the given pool or runner has none.');
    }
    const phases = (this.#phases = new PhaseSet(this, segment, executor, this.#admission!, cast));
    const early = workersToStartEarly(phases, segment);
    if (early > 0) phases.admission.prestart(early);
    const openStates = (): void => {
      if (!phases.callerWorks || !segment.hasState) return this.#launch(phases);
      const opening = phases.admission.within(() => cast.openStates());
      this.#after(opening, () => this.#launch(phases));
    };
    if (!cast.thread.isShared || !hasWorkers)
      return this.#after(cast.checkParameters(), openStates);

    phases.wasChecked = segment.shape.isCheckDue(this.#began);
    // Async callbacks go on after this call, so they must not start on the live variables.
    const outlivesCall = isLate || segment.isAsync || segment.hasState || !phases.callerWorks;
    if (!phases.wasChecked && !outlivesCall) return this.#launch(phases);
    const { ready } = cast.capture();
    this.#after(ready, () => {
      cast.noteReady();
      segment.shape.notePassedCheck(this.#began);
      if (ready || outlivesCall) phases.rebuild();
      openStates();
    });
  }

  #launch(phases: PhaseSet): void {
    const { cast, threads, callerWorks } = phases;
    phases.open(this.segment, this.consumer.outlet);
    const mustYield =
      threads > 1 || !callerWorks || this.settings.signal || this.platform.offloadsByDefault;
    if (this.step(mustYield ? performance.now() + SLICE_MS : Infinity)) this.wake();
    if (this.#end || !cast.thread.isShared || !callerWorks || cast.isRebuilt) return;
    // The run outlives the call, after which the application may assign to captured variables.
    this.#after(cast.capture().ready, () => {
      cast.noteReady();
      phases.rebuild();
      this.wake();
    });
  }

  #work(phases: PhaseSet, deadline: number): boolean {
    for (;;) {
      this.#isWoken = false;
      const hasMoved = phases.advance();
      if (this.#isOver) return false;
      if (!this.#end) this.#conclude(this.consumer.poll(phases));
      if (this.#end && phases.isSettled) {
        this.#finish();
        return false;
      }
      if (!hasMoved && !this.#isWoken) break;
      const now = performance.now();
      phases.tally?.tell(now);
      if (now >= deadline || this.consumer.isServed || phases.hasMail) return true;
    }
    // There is nothing to do until a worker, a source or the consumer is heard from.
    if (this.#end && phases.isAtWork)
      this.#graceTimer ??= setTimeout(() => this.#finish(), GRACE_MS);
    phases.rest();
    return false;
  }

  #conclude(end: End | undefined): void {
    if (!end || this.#end) return;
    this.#end = end;
    this.#phases?.close();
  }

  #finish(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    const phases = this.#phases;
    phases?.release();
    this.#admission?.release();
    phases?.cast.release();
    if (this.#graceTimer) clearTimeout(this.#graceTimer);
    this.#unlisten?.();
    let failure = this.#end?.halt;
    try {
      if (!failure) phases?.tally?.tellFinal();
      this.settings.onReport?.({
        threads: phases?.tally?.threads ?? [],
        wallMs: performance.now() - this.#began,
        decision: phases?.explain() ?? 'The run ended before any thread began.',
      });
    } catch (value) {
      if (failure?.kind !== 'threw') failure = { kind: 'threw', value };
    }
    this.consumer.settle(failure);
  }

  /** Goes on with `next` now, or holds the run until `wait` is over. */
  #after(wait: Promise<unknown> | undefined, next: () => void): void {
    if (!wait) return next();
    this.#isHeld = true;
    wait.then(
      () => {
        this.#isHeld = false;
        if (!this.#isOver) this.#guard(next);
      },
      (error) => this.fail(error),
    );
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }
}
