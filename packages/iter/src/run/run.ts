import { onAbort, ParamsError, SLICE_MS, threadLimit } from '@pariter/core';
import type { Admission, Steppable, WorkerProvider } from '@pariter/core';
import type { Segment } from '../compile/segment.js';
import type { StreamHost } from '../flow/flow.js';
import { END, endByThrow, type End, type Halt } from '../flow/stream.js';
import { currentPlatform } from '../platform.js';
import type { Settings } from '../settings.js';
import { RunCallbacks } from './callbacks.js';
import type { RunContext } from './context.js';
import { RunWorkers } from './dispatch/workers.js';
import type { Output } from './output.js';
import { Phases } from './phases.js';
import { captureTiming } from './policy/capture-timing.js';
import { workersToStartEarly } from './policy/worker-count.js';
import { ProgressTracker } from './progress.js';

/** Whoever waits for a run: a terminal's promise, or a `for await` loop. */
export interface Consumer {
  readonly output: Output;
  /** Whether the run should pause for now, because the consumer has just been given something. */
  readonly isServed: boolean;
  /** Looks at the output. Gives the end once the outcome is known. */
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
export class Run implements Steppable {
  readonly #platform = currentPlatform();
  readonly #began = performance.now();
  #admission: Admission | undefined;
  #phases: Phases | undefined;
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
    private readonly settings: Settings,
    private readonly consumer: Consumer,
  ) {}

  /** Begins, and finishes too if the work is small. Captured variables are read before it returns. */
  start(): void {
    this.#guard(() => {
      const { segment, settings } = this;
      const { signal, params, offload } = settings;
      signal?.throwIfAborted();
      if (signal) this.#unlisten = onAbort(signal, () => this.#fail(signal.reason));

      const platform = this.#platform;
      const provider = settings.provider ?? platform.providerFor(undefined);
      const mayNest = segment.isAsync || segment.hasState;
      this.#admission = provider.admit((error) => this.#fail(error), mayNest);
      const mayUseWorkers = (offload || !params.isSequential) && provider.threadCount > 0;
      const callbacks = new RunCallbacks(segment, platform.closures, mayUseWorkers);
      const loading = platform.ready?.(!mayUseWorkers);
      if (!loading) return this.#prepare(this.#contextOf(provider, callbacks), false);
      // A refusal is heard later, unless the platform finds that it has no workers after all.
      if (mayUseWorkers) callbacks.capture().ready?.catch(() => {});
      this.#after(loading, () => {
        const alone =
          provider.threadCount === 0 && new RunCallbacks(segment, platform.closures, false);
        this.#prepare(this.#contextOf(provider, alone || callbacks), true);
      });
    });
  }

  step(deadline: number): boolean {
    const phases = this.#phases;
    if (this.#isOver || this.#isHeld || !phases) return false;
    this.#isStepping = true;
    try {
      // The scheduler steps all runs in the async context of whichever woke it.
      return phases.run.admission.within(() => this.#work(phases, deadline));
    } catch (error) {
      this.#fail(error);
      return false;
    } finally {
      this.#isStepping = false;
    }
  }

  wake(): void {
    this.#isWoken = true;
    if (!this.#isStepping && !this.#isOver) this.#platform.scheduler.wake(this);
  }

  /** Ends the run because its consumer wants no more. */
  stop(): void {
    this.#conclude(END);
    if (this.#isHeld) this.#finish();
    this.wake();
  }

  #contextOf(provider: WorkerProvider, callbacks: RunCallbacks): RunContext {
    const { settings, segment } = this;
    const { params, offload, onProgress, onReport } = settings;
    const hasWorkers = provider.threadCount > 0;
    if (offload && settings.provider && !hasWorkers && !provider.isOnWorker) {
      throw new ParamsError('offload() needs a worker, but the given pool or runner has none.');
    }
    const offloads = offload || (this.#platform.offloadsByDefault && !params.isSequential);
    const callerWorks = !offloads || !hasWorkers;
    return {
      platform: this.#platform,
      settings,
      provider,
      admission: this.#admission!,
      callbacks,
      progress:
        (onProgress || onReport) && new ProgressTracker(callerWorks, segment.flow, onProgress),
      callerWorks,
      threads: threadLimit(params.numThreads, provider, callerWorks),
      isCheckDue: segment.shape.isCheckDue(this.#began),
      wake: this.wake.bind(this),
      fail: this.#fail.bind(this),
    };
  }

  /** Reads the callbacks, if it is time to. `hasReturned` says that the terminal's call is over. */
  #prepare(run: RunContext, hasReturned: boolean): void {
    const { segment } = this;
    const { callbacks, callerWorks, isCheckDue } = run;
    const phases = (this.#phases = new Phases(run, new RunWorkers(run), segment));
    const early = workersToStartEarly(run, segment);
    if (early > 0) run.admission.prestart(early);

    const { mayUseWorkers } = callbacks.thread;
    const startsLate = hasReturned || segment.isAsync || segment.hasState;
    const timing = captureTiming({ mayUseWorkers, callerWorks, startsLate, isCheckDue });
    if (timing === 'on demand') return this.#launch(phases);
    if (timing === 'never') {
      return this.#after(callbacks.checkParameters(), () => this.#openStates(phases));
    }
    const waiting = callbacks.whenReady();
    this.#after(waiting, () => {
      segment.shape.notePassedCheck(this.#began);
      if (callerWorks && (waiting || timing === 'rebuild first')) callbacks.rebuild();
      this.#openStates(phases);
    });
  }

  #openStates(phases: Phases): void {
    const { callerWorks, admission, callbacks } = phases.run;
    if (!callerWorks || !this.segment.hasState) return this.#launch(phases);
    const opening = admission.within(() => callbacks.openStates());
    this.#after(opening, () => this.#launch(phases));
  }

  #launch(phases: Phases): void {
    const { callbacks, threads, callerWorks, platform, settings } = phases.run;
    phases.open(this.segment, this.consumer.output);
    const mustYield = threads > 1 || !callerWorks || settings.signal || platform.offloadsByDefault;
    if (this.step(mustYield ? performance.now() + SLICE_MS : Infinity)) this.wake();
    if (this.#end || !callbacks.thread.mayUseWorkers || !callerWorks || callbacks.isRebuilt) return;
    // The run outlives the call, after which the application may assign to captured variables.
    this.#after(callbacks.whenReady(), () => {
      callbacks.rebuild();
      this.wake();
    });
  }

  #work(phases: Phases, deadline: number): boolean {
    for (;;) {
      this.#isWoken = false;
      const hasMoved = phases.advance();
      if (this.#isOver) return false;
      if (!this.#end) this.#conclude(phases.closeFailure ?? this.consumer.poll(phases));
      if (this.#end && phases.isSettled) {
        this.#finish();
        return false;
      }
      if (!hasMoved && !this.#isWoken) break;
      const now = performance.now();
      phases.run.progress?.notify(now);
      if (now >= deadline || this.consumer.isServed || phases.hasUnreadReport) return true;
    }
    // There is nothing to do until a worker, a source or the consumer is heard from.
    if (this.#end && phases.isAtWork)
      this.#graceTimer ??= setTimeout(() => this.#finish(), GRACE_MS);
    phases.updateKeepAlive();
    return false;
  }

  #conclude(end: End | undefined): void {
    if (!end || this.#end) return;
    this.#end = end;
    this.#phases?.close();
  }

  /** Ends the run now, without waiting for any thread. An outcome that is known already stands. */
  #fail(error: unknown): void {
    this.#end ??= endByThrow(error);
    this.#finish();
  }

  #finish(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    const phases = this.#phases;
    phases?.release();
    this.#admission?.release();
    phases?.run.callbacks.release();
    if (this.#graceTimer) clearTimeout(this.#graceTimer);
    this.#unlisten?.();
    // As in a loop, an iterator that fails to close fails a run that had not failed already.
    let failure = this.#end?.halt ?? phases?.closeFailure?.halt;
    try {
      if (!failure) phases?.run.progress?.notifyFinal();
      this.settings.onReport?.({
        threads: phases?.run.progress?.threads ?? [],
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
      (error) => this.#fail(error),
    );
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#fail(error);
    }
  }
}
