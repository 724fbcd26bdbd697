import {
  ParamsError,
  SLICE_MS,
  threadLimit,
  type Admission,
  type Executor,
  type Steppable,
} from '@pariter/core';
import { Segment } from '../compile/segment.js';
import type { Bound } from '../flow/callback.js';
import type { Flow, StreamHost } from '../flow/flow.js';
import { endByThrow, type End, type Halt, type Stream } from '../flow/stream.js';
import { currentPlatform } from '../platform.js';
import type { Settings } from '../settings.js';
import { toArray } from '../sinks/collect.js';
import type { PhaseReport } from '../thread/protocol.js';
import { Cast } from './cast.js';
import { Crew, type CrewEvents, type Hand } from './crew.js';
import { openInput, type Input } from './input.js';
import type { Outlet } from './outlet.js';
import type { Role } from './phase-rules.js';
import { Phase } from './phase.js';
import type { Stage } from './stage.js';
import { StreamOutlet } from './stream-outlet.js';
import { sourceCount, Tally } from './tally.js';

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
export class Run implements Stage, CrewEvents, Steppable {
  readonly platform = currentPlatform();
  executor: Executor;
  cast!: Cast;
  tally: Tally | undefined;
  threads = 1;
  callerWorks = true;
  wasChecked = false;

  readonly #began = performance.now();
  /** Downstream first, so that a reader that has had enough stops its feeder at once. */
  readonly #phases: Phase[] = [];
  #nextPhaseId = 0;
  #firstSource: Phase | undefined;
  #admission: Admission | undefined;
  #crew: Crew | undefined;
  #isCaptureReady = false;
  #isStepping = false;
  #isWoken = false;
  /** How many sources are still opening or closing. */
  #awaited = 0;
  #end: End | undefined;
  #graceTimer: ReturnType<typeof setTimeout> | undefined;
  #isOver = false;

  constructor(
    private readonly segment: Segment,
    readonly settings: Settings,
    private readonly consumer: Consumer,
  ) {
    this.executor = settings.executor ?? this.platform.executorFor(undefined);
  }

  /** Begins, and finishes too if the work is small. Captured variables are read before it returns. */
  start(): void {
    this.#guard(() => {
      const { signal, params, offload } = this.settings;
      signal?.throwIfAborted();
      this.#onAbort = signal && (() => this.fail(signal.reason));
      if (this.#onAbort) signal?.addEventListener('abort', this.#onAbort);

      const isSequential = params.isSequential && !offload;
      const loading = this.platform.ready?.(isSequential);
      const isShared = !isSequential && (loading !== undefined || this.executor.threadCount > 0);
      this.cast = new Cast(this.segment, this.platform.closures, isShared);
      if (!loading) return this.#admit();
      if (isShared) this.cast.capture();
      this.#after(loading, () => {
        this.executor = this.settings.executor ?? this.platform.executorFor(undefined);
        this.#admit();
      });
    });
  }

  #onAbort: (() => void) | undefined;

  #admit(): void {
    const { settings, executor, segment, cast } = this;
    const { params, offload, onProgress, onReport } = settings;
    const hasWorkers = executor.threadCount > 0;
    if (offload && !hasWorkers && settings.executor) {
      throw new ParamsError('offload() needs a worker, but the given pool or runner has none.');
    }
    this.#admission = executor.admit((error) => this.fail(error));
    this.callerWorks =
      !hasWorkers || !(offload || (this.platform.offloadsByDefault && !params.isSequential));
    this.threads = threadLimit(params.numThreads, executor, this.callerWorks);
    if (onProgress || onReport)
      this.tally = new Tally(this.callerWorks, sourceCount(segment.flow), onProgress);

    if (!cast.thread.isShared || !hasWorkers) {
      return this.#after(cast.checkParameters(), () => this.#openStates());
    }
    this.wasChecked = segment.shape.isCheckDue(this.#began);
    // Async callbacks go on after this call, so they must not start on the live variables.
    const outlivesCall = segment.isAsync || segment.hasState || !this.callerWorks;
    if (!this.wasChecked && !outlivesCall) return this.#launch();
    const { ready } = cast.capture();
    this.#after(ready, () => {
      this.#isCaptureReady = true;
      segment.shape.notePassedCheck(this.#began);
      if (this.callerWorks && (ready || outlivesCall)) cast.rebuild();
      this.#openStates();
    });
  }

  #openStates(): void {
    this.#after(this.callerWorks ? this.cast.openStates() : undefined, () => this.#launch());
  }

  #launch(): void {
    const { settings, cast } = this;
    this.#open(this.segment, this.consumer.outlet, undefined);
    const mustYield =
      this.threads > 1 || !this.callerWorks || settings.signal || this.platform.offloadsByDefault;
    if (this.step(mustYield ? performance.now() + SLICE_MS : Infinity)) this.wake();
    if (this.#isOver || this.#end || !cast.thread.isShared || !this.callerWorks || cast.isRebuilt)
      return;
    // The run outlives the call, after which the application may assign to captured variables.
    this.#isPaused = true;
    this.#after(cast.capture().ready, () => {
      this.#isCaptureReady = true;
      this.#isPaused = false;
      cast.rebuild();
      for (const phase of this.#phases) phase.rebind();
      this.wake();
    });
  }

  #isPaused = false;

  step(deadline: number): boolean {
    if (this.#isOver || this.#isPaused) return false;
    this.#isStepping = true;
    try {
      return this.#work(deadline);
    } catch (error) {
      this.fail(error);
      return false;
    } finally {
      this.#isStepping = false;
    }
  }

  #work(deadline: number): boolean {
    for (;;) {
      this.#isWoken = false;
      let hasMoved = this.#crew?.readNext() ?? false;
      for (let index = 0, phase; !this.#isOver && (phase = this.#phases[index]); index++) {
        hasMoved = phase.advance() || hasMoved;
        if (!phase.ledger.isSettled) continue;
        this.#phases.splice(index--, 1);
        phase.retire(this.#phases.length === 0 && !this.segment.sink.combine);
      }
      if (this.#isOver) return false;
      if (!this.#end) this.#conclude(this.consumer.poll(this));
      if (this.#end && this.#phases.length + this.#awaited === 0) {
        this.#finish(this.#end.halt);
        return false;
      }
      if (!hasMoved && !this.#isWoken) return this.#rest();
      const now = performance.now();
      this.tally?.tell(now);
      if (now >= deadline || this.consumer.isServed) return true;
    }
  }

  /** There is nothing to do until a worker, a source or the consumer is heard from. */
  #rest(): false {
    if (this.#end && this.#phases.length > 0) {
      this.#graceTimer ??= setTimeout(
        () => this.#guard(() => this.#finish(this.#end?.halt)),
        GRACE_MS,
      );
    }
    this.#crew?.keepAlive(this.#phases.some((phase) => phase.needsWorkers));
    return false;
  }

  wake(): void {
    this.#isWoken = true;
    if (!this.#isStepping && !this.#isOver) this.platform.scheduler.wake(this);
  }

  /** Ends the run now, without waiting for any thread. An outcome that is known already stands. */
  fail(error: unknown): void {
    this.#finish((this.#end ?? endByThrow(error)).halt);
  }

  /** Ends the run because its consumer wants no more. */
  stop(): void {
    this.#guard(() => {
      this.#conclude({ halt: undefined });
      if (this.#isPaused || this.#nextPhaseId + this.#awaited === 0) this.#finish(undefined);
      this.wake();
    });
  }

  #conclude(end: End | undefined): void {
    if (!end || this.#end) return;
    this.#end = end;
    this.#closePhases();
  }

  #closePhases(): void {
    for (const phase of this.#phases) {
      try {
        phase.close();
      } catch (error) {
        // As in a loop, an iterator that fails to close fails a run that had not failed already.
        if (!this.#end?.halt) this.#end = endByThrow(error);
      }
    }
  }

  #finish(failure: Halt | undefined): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#closePhases();
    for (const phase of this.#phases) phase.retire(true);
    if (this.#graceTimer) clearTimeout(this.#graceTimer);
    if (this.#onAbort) this.settings.signal?.removeEventListener('abort', this.#onAbort);
    this.#admission?.release();
    try {
      if (!failure) this.tally?.tellFinal();
      this.settings.onReport?.({
        threads: this.tally?.threads ?? [],
        wallMs: performance.now() - this.#began,
        decision: this.#explain(),
      });
    } catch (value) {
      if (failure?.kind !== 'threw') failure = { kind: 'threw', value };
    }
    this.consumer.settle(failure);
  }

  #explain(): string {
    if (!this.#firstSource) return 'The run ended before any thread began.';
    if (this.threads > 1 || !this.callerWorks) return this.#firstSource.staffing.explain();
    return this.settings.params.isSequential
      ? 'The caller worked alone, as numThreads(1) asks.'
      : 'The caller worked alone, since no worker can be started here.';
  }

  // Starting phases.

  stream(flow: Flow, limit?: number): Stream {
    return this.#streamOf(flow, limit, undefined);
  }

  errand(flow: Flow): Stream {
    return this.#streamOf(flow, undefined, 'errand');
  }

  #streamOf(flow: Flow, limit: number | undefined, role: Role | undefined): Stream {
    const outlet = new StreamOutlet(() => this.wake());
    this.#open(new Segment(flow, toArray(0, limit)), outlet, role);
    return outlet;
  }

  #open(segment: Segment, outlet: Outlet, given: Role | undefined): void {
    // Opening the input may open the phases that feed it, which must come after this one.
    const place = this.#phases.length;
    const add = (input: Input): void => {
      if (this.#end || this.#isOver || outlet.isClosed) return input.close();
      const role = given ?? (segment.isDownstream ? 'downstream' : 'source');
      const phase = new Phase(this.#nextPhaseId++, this, segment, role, input, outlet);
      this.#phases.splice(place, 0, phase);
      if (role === 'source') this.#firstSource ??= phase;
      this.#isWoken = true;
    };
    const input = openInput(segment, this);
    if (!(input instanceof Promise)) return add(input);
    void input.then(
      (opened) => this.#guard(() => (add(opened), this.wake())),
      (value) => (outlet.end({ kind: 'threw', value }), this.wake()),
    );
  }

  isTrivial(callback: Bound): boolean {
    return this.platform.closures.isTrivial(callback.fn);
  }

  awaitClosing(closing: Promise<unknown>, patienceMs?: number): void {
    this.#awaited++;
    let isDone = false;
    const done = (): void => {
      if (isDone) return;
      isDone = true;
      clearTimeout(timer);
      this.#awaited--;
      this.wake();
    };
    const timer = patienceMs === undefined ? undefined : setTimeout(done, patienceMs);
    closing.then(done, (error) => {
      if (!isDone && !this.#end?.halt) this.#end = endByThrow(error);
      this.#closePhases();
      done();
    });
  }

  // The workers.

  crew(): Crew | undefined {
    if (this.#crew || !this.#admission) return this.#crew;
    if (!this.#isCaptureReady && this.cast.capture().ready) return undefined;
    return (this.#crew = new Crew(this.#admission, this.cast, this.callerWorks ? 1 : 0, this));
  }

  report(hand: Hand, report: PhaseReport): void {
    this.#phases.find(({ id }) => id === report.phase)?.receive(hand, report);
  }

  left(hand: Hand): void {
    for (const phase of this.#phases) phase.unseat(hand);
  }

  /** Goes on with `next` now, or once `wait` is over. */
  #after(wait: Promise<unknown> | undefined, next: () => void): void {
    if (!wait) return next();
    wait.then(
      () => this.#isOver || this.#guard(next),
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
