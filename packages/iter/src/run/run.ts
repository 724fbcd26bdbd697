import { onAbort, ParamsError, SLICE_MS, threadLimit } from '@pariter/core';
import type { Admission, Steppable, WorkerProvider } from '@pariter/core';
import { isRefusal } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { StreamHost } from '../flow/flow.js';
import type { CallerHost } from '../flow/sink.js';
import { END, endByThrow, type End, type Halt } from '../flow/stream.js';
import { currentPlatform } from '../platform.js';
import type { Settings } from '../settings.js';
import { RunCallbacks } from './callbacks.js';
import type { RunContext } from './context.js';
import { LazyBackend } from './dispatch/lazy-backend.js';
import type { Output } from './output.js';
import { Phases } from './phases.js';
import { captureTiming } from './policy/capture-timing.js';
import { isOneOfMany } from './policy/many-runs.js';
import type { Preparation } from './preparation.js';
import { ProgressTracker } from './progress.js';
import { RunTeardown } from './teardown.js';
import { verifying } from './verify.js';

/** Whoever waits for a run: a terminal's promise, or a `for await` loop. */
export interface Consumer {
  readonly output: Output;
  /** Whether the run should pause for now, because the consumer has just been given something. */
  readonly isServed: boolean;
  /** Looks at the output. Gives the end once the outcome is known. */
  poll(host: StreamHost, caller: CallerHost): End | undefined;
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
  #callbacks: RunCallbacks | undefined;
  #preparation: Preparation | undefined;
  #phases: Phases | undefined;
  #unlisten: (() => void) | undefined;
  /** Whether it waits for something that no callback may run without. */
  #isHeld = false;
  #isStepping = false;
  #isWoken = false;
  #end: End | undefined;
  #cancelGrace: (() => void) | undefined;
  /** For each source that was reserved. */
  #releases: ((() => void) | undefined)[] = [];
  #isOver = false;
  readonly #backend = new LazyBackend();
  #teardown: RunTeardown | undefined;

  constructor(
    private readonly segment: Segment,
    private settings: Settings,
    private readonly consumer: Consumer,
  ) {}

  /** Begins, and finishes too if the work is small. Captured variables are read before it returns. */
  start(): void {
    this.segment.shape.runs++;
    this.#guard(() => {
      const platform = this.#platform;
      const provider = this.settings.provider ?? platform.providerFor(undefined);
      if (platform.verifies) this.settings = verifying(this.settings, this.segment, provider);
      const { segment, settings } = this;
      const { signal, params, offload, verify } = settings;
      signal?.throwIfAborted();
      if (signal) this.#unlisten = onAbort(signal, () => this.#abort(signal.reason, GRACE_MS));

      this.#releases = segment.streams.map((source) => source.reserve?.());

      const mayNest = segment.isAsync || segment.hasState;
      this.#admission = provider.admit((error) => this.#abort(error, 0), mayNest);
      const wantsWorkers =
        offload || verify || !(params.isSequential || isOneOfMany(segment, settings));
      const mayUseWorkers = wantsWorkers && provider.threadCount > 0;
      const callbacks = new RunCallbacks(segment, platform.closures, settings, mayUseWorkers);
      this.#callbacks = callbacks;
      const loading = platform.ready?.(!mayUseWorkers);
      if (!loading) return this.#prepare(provider, callbacks, false);
      try {
        if (mayUseWorkers) callbacks.capture().ready?.catch(() => {});
      } catch {
        // A refusal is heard later, unless the platform finds that it has no workers after all.
      }
      this.#after(loading, () => this.#prepare(provider, callbacks, true));
    });
    if (this.#callbacks) this.#callbacks.isInCall = false;
  }

  step(deadline: number): boolean {
    const phases = this.#phases;
    if (this.#isOver || this.#isHeld || !phases) return false;
    this.#isStepping = true;
    const { functions, fallback, feedback } = phases.run.callbacks;
    try {
      functions.enter();
      if (!this.#end) feedback?.enter();
      // Like a loop, a run that stays on this thread for good would rather not yield than watch.
      const isLoop = functions.isWatched && fallback.reason !== undefined && !this.settings.signal;
      const least = isLoop ? Infinity : functions.leastSliceMs;
      const end = least > 0 ? Math.max(deadline, performance.now() + least) : deadline;
      // The scheduler steps all runs in the async context of whichever woke it.
      const hasMore = phases.run.admission.within(() => this.#work(phases, end));
      if (this.#isOver) return hasMore;
      functions.leave();
      feedback?.leave();
      return hasMore;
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
    const { mayUseWorkers, fallback } = callbacks;
    const isOffloading = this.#platform.offloadsByDefault || provider.openQueue !== undefined;
    const offloads = offload || (isOffloading && !params.isSequential);
    const callerWorks = !offloads || !mayUseWorkers;
    const limit = mayUseWorkers ? threadLimit(params.numThreads, provider, callerWorks) : 1;
    const threads = settings.verify && callerWorks ? 2 : limit;
    // A caller that has to take offloaded work over comes after the workers.
    const callerIndex = callerWorks ? 0 : threads;
    const run = {
      platform: this.#platform,
      settings,
      provider,
      admission: this.#admission!,
      callbacks,
      fallback,
      progress:
        (onProgress || onReport) && new ProgressTracker(callerIndex, segment.flow, onProgress),
      callerWorks,
      callerIndex,
      threads,
      isCheckDue: settings.verify === true || segment.shape.isCheckDue(this.#began),
      wake: this.wake.bind(this),
      fail: this.#fail.bind(this),
      preparation: undefined as unknown as Preparation,
    };
    if (mayUseWorkers)
      this.#preparation = run.preparation = new (this.#platform.planning().Preparation)(
        run,
        segment.shape,
      );
    return run;
  }

  /** Reads the callbacks, if it is time to. `hasReturned` says that the terminal's call is over. */
  #prepare(provider: WorkerProvider, callbacks: RunCallbacks, hasReturned: boolean): void {
    const { segment, settings } = this;
    if (provider.threadCount === 0) {
      callbacks.stayOnCaller();
      if (settings.offload && settings.provider && !provider.isOnWorker) {
        const message = 'offload() needs a worker, but the given pool or runner has none.';
        callbacks.fallback.lacksWorkers(new ParamsError(message));
      }
    }
    const run = this.#contextOf(provider, callbacks);
    const { callerWorks, isCheckDue, fallback } = run;
    const { mayUseWorkers } = callbacks;
    callbacks.isKnownLarge = !isCheckDue && segment.shape.analysis.wasLarge;
    if (mayUseWorkers) this.#platform.planning().startFirstWorkers(run, segment);

    const startsLate = hasReturned || segment.isAsync || segment.hasState;
    const timing = captureTiming({ mayUseWorkers, callerWorks, startsLate, isCheckDue });
    if (timing === 'on demand') return this.#launch(run);
    if (timing === 'never') return this.#after(callbacks.prepareAlone(), () => this.#launch(run));

    const stay = (): void => {
      callbacks.stayOnCaller();
      this.#prepare(provider, callbacks, hasReturned);
    };
    const onRefused = (error: unknown): void => (fallback.refuseOrBegin(error), stay());
    if (callerWorks && !settings.verify && callbacks.runsFirst)
      return this.#runFirst(run, startsLate, onRefused);
    const onCaptured = (hasWaited: boolean): void => {
      const { doubt } = callbacks;
      if (doubt) fallback.begin(doubt);
      if (settings.verify && callerWorks && !callbacks.capture().watchState?.()) {
        // They have turned out to reach other threads, and must not be run twice.
        this.settings = { ...settings, offload: true };
        return this.#prepare(provider, callbacks, hasReturned);
      }
      if ((hasWaited || timing === 'rebuild first') && (callerWorks || doubt)) callbacks.rebuild();
      if (doubt) return stay();
      segment.shape.notePassedCheck(this.#began);
      this.#launch(run);
    };
    this.#whenCaptured(run, onCaptured, onRefused);
  }

  /** Starts on the original callbacks, after no more than the checks that are cheap for any program. */
  #runFirst(run: RunContext, startsLate: boolean, onRefused: (error: unknown) => void): void {
    const { callbacks } = run;
    if (run.isCheckDue) {
      try {
        callbacks.check();
      } catch (error) {
        return onRefused(error);
      }
      this.segment.shape.notePassedCheck(this.#began);
    }
    const hasReader = this.consumer.output.consumed !== undefined;
    callbacks.feedback = run.platform.planning().Feedback.of(run, this.segment, hasReader);
    if (startsLate) callbacks.shield(false);
    if (!this.segment.isAsync || callbacks.isSimple) return this.#launch(run);
    // Once an async callback is under way, its assignments cannot be told from the program's.
    this.#after(Promise.resolve(), () => {
      callbacks.functions.stopWatching();
      this.#launch(run);
    });
  }

  /** Opens the first phase, and works for a slice. */
  #launch(run: RunContext): void {
    const { callbacks, threads, callerWorks, platform, settings, fallback } = run;
    const phases = (this.#phases = new Phases(run, this.#backend, this.segment));
    const begin = (): void => {
      phases.open(this.segment, this.consumer.output);
      const mustYield =
        threads > 1 || !callerWorks || settings.signal || platform.offloadsByDefault;
      if (this.step(mustYield ? performance.now() + SLICE_MS : Infinity)) this.wake();
      if (this.#end || !callbacks.mayUseWorkers || !callerWorks) return;
      if (callbacks.functions.isShielded || this.segment.isAsync) return;
      // The run outlives the call, after which the application may assign to captured variables.
      if (callbacks.runsFirst) return callbacks.shield(true);
      this.#whenCaptured(
        run,
        () => (callbacks.rebuild(), this.wake()),
        (error) => {
          fallback.begin(error);
          if (this.step(settings.signal ? 0 : Infinity)) this.wake();
        },
      );
    };
    fallback.warnsAtEnd = !callerWorks;
    if (callerWorks) this.#joinCaller(phases, begin);
    else if (this.segment.sink.inOrder?.state) this.#after(this.#openStates(run), begin);
    else begin();
  }

  /** Makes the calling thread's `using` states, after which it can run chunks. */
  #joinCaller(phases: Phases, next: () => void): void {
    this.#after(this.#openStates(phases.run), () => {
      phases.addCaller();
      next();
    });
  }

  #openStates({ admission, callbacks, callerIndex }: RunContext): Promise<unknown> | undefined {
    if (!this.segment.hasState) return undefined;
    const opening = admission.within(() => callbacks.openStates(callerIndex));
    callbacks.functions.leave();
    return opening;
  }

  #whenCaptured(
    { preparation }: RunContext,
    onCaptured: (hasWaited: boolean) => void,
    onRefused: (error: unknown) => void,
  ): void {
    let waiting;
    try {
      waiting = preparation.complete();
    } catch (error) {
      return onRefused(error);
    }
    this.#after(waiting, () => onCaptured(waiting !== undefined), onRefused);
  }

  #work(phases: Phases, deadline: number): boolean {
    for (;;) {
      this.#isWoken = false;
      const hasPrepared = !this.#end && this.#preparation?.advance();
      const hasMoved = phases.advance() || hasPrepared;
      if (this.#isOver) return false;
      if (phases.awaitsCaller && !this.#end) {
        phases.run.callbacks.rebuild();
        this.#joinCaller(phases, () => this.wake());
        if (this.#isHeld) return false;
      }
      if (!this.#end) this.#conclude(phases.closeFailure ?? this.#poll(phases));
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
      this.#cancelGrace ??= this.#platform.delay(GRACE_MS, () => this.#finish());
    phases.updateKeepAlive();
    return false;
  }

  #poll(phases: Phases): End | undefined {
    const { callbacks } = phases.run;
    const feedback = this.segment.sink.inOrder?.isAlways ? callbacks.feedback : undefined;
    if (!feedback) return this.consumer.poll(phases, callbacks);
    return feedback.around(() => this.consumer.poll(phases, callbacks));
  }

  #conclude(end: End | undefined): void {
    if (!end || this.#end) return;
    this.#end = end;
    this.#phases?.close();
  }

  /** Ends the run now, without waiting for any thread. An outcome that is known already stands. */
  #fail(error: unknown): void {
    this.#end ??= endByThrow(error);
    this.#finish(true);
  }

  /** As `#fail`, and teardowns get `patienceMs` more at most. */
  #abort(error: unknown, patienceMs: number): void {
    this.#fail(error);
    this.#teardown?.limit(patienceMs);
  }

  #finish(isAbrupt = false): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#phases?.release();
    this.#cancelGrace?.();
    const callbacks = this.#callbacks;
    const workers = this.#backend.tearDown();
    if (!callbacks || (workers.length === 0 && !callbacks.hasTeardown))
      return this.#settle(undefined);
    this.#teardown = new RunTeardown(callbacks, this.#platform.delay, (end) => this.#settle(end));
    this.#teardown.start(workers, isAbrupt);
  }

  #settle(teardownFailure: End | undefined): void {
    const phases = this.#phases;
    this.#preparation?.release();
    this.#admission?.release();
    this.#callbacks?.release();
    for (const release of this.#releases) release?.();
    this.segment.shape.runs--;
    this.#unlisten?.();
    // As in a loop, an iterator that fails to close fails a run that had not failed already.
    let failure = this.#end?.halt ?? (phases?.closeFailure ?? teardownFailure)?.halt;
    if (!isRefusal(failure?.kind === 'threw' && failure.value)) phases?.run.fallback.warn();
    try {
      if (!failure) phases?.run.progress?.notifyFinal();
      const items = phases?.run.progress?.simdItems ?? 0;
      const { checkMs = 0, captureMs = 0, copyMs = 0 } = this.#callbacks?.costs ?? {};
      this.settings.onReport?.({
        threads: phases?.run.progress?.threads ?? [],
        wallMs: performance.now() - this.#began,
        analysisMs: checkMs + captureMs,
        copyMs,
        decision: phases?.explain() ?? 'The run ended before any thread began.',
        simd: {
          items,
          reason:
            phases?.explainSimd(items) ??
            'The JavaScript loop ran, because of numThreads(1), simd(false) or a lack of workers.',
        },
      });
    } catch (value) {
      if (failure?.kind !== 'threw') failure = { kind: 'threw', value };
    }
    this.consumer.settle(failure);
  }

  /** Goes on with `next` now, or holds the run until `wait` is over. */
  #after(
    wait: Promise<unknown> | undefined,
    next: () => void,
    onError?: (error: unknown) => void,
  ): void {
    if (!wait) return next();
    this.#isHeld = true;
    const resume = (action: () => void): void => {
      this.#isHeld = false;
      if (!this.#isOver) this.#guard(action);
    };
    wait.then(
      () => resume(next),
      (error) => resume(() => (onError ? onError(error) : this.#fail(error))),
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
