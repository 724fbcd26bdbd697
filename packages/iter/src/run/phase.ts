import { ChunkSizer, repeatForSlice, SLICE_MS } from '@pariter/core';
import type { Segment } from '../compile/segment.js';
import type { SimdPolicy } from '../simd/policy.js';
import { reuseError } from '../sources/reuse.js';
import { CallerExecutor } from './caller-executor.js';
import { ChunkTracker } from './chunk-tracker.js';
import type { PhaseContext, PhaseRole, RunContext } from './context.js';
import type { Backend, Dispatcher } from './dispatch/backend.js';
import type { Input } from './input.js';
import type { Output } from './output.js';
import { chunkRules, isTrivial, trackerRules } from './policy/chunk-rules.js';
import type { TransferCost } from './policy/transfer-cost.js';
import type { WorkerCountPolicy } from './policy/worker-count.js';

/** What a phase runs, from where and to where. */
export interface PhasePlan {
  readonly id: number;
  readonly segment: Segment;
  readonly role: PhaseRole;
  readonly input: Input;
  readonly output: Output;
}

/** One segment at work, on the calling thread: it runs the caller's share and directs the workers'. */
export class Phase implements PhaseContext {
  readonly id: number;
  readonly segment: Segment;
  readonly tracker: ChunkTracker;
  readonly sizer: ChunkSizer;
  readonly transferCost!: TransferCost;
  readonly simd: SimdPolicy | undefined;
  readonly isTrivial: boolean;
  /** Absent in a run that stays on the calling thread. */
  readonly #workerCount: WorkerCountPolicy | undefined;
  /** Absent until the phase needs a worker. */
  dispatcher: Dispatcher | undefined;
  /** Absent if the work is offloaded. */
  #caller: CallerExecutor | undefined;
  /** Present if workers wait for the caller's next item to show that it changes no state. */
  #nextItem: { readonly busyMs: number; readonly check: () => void } | undefined;

  constructor(
    readonly run: RunContext,
    private readonly backend: Backend,
    { id, segment, role, input, output }: PhasePlan,
  ) {
    this.id = id;
    this.segment = segment;
    this.isTrivial = run.threads > 1 && isTrivial(segment, run);
    this.sizer = new ChunkSizer(chunkRules(run, segment, role, input, this.isTrivial));
    const rules = trackerRules(run, segment, role, this.sizer);
    this.tracker = new ChunkTracker(input, output, rules, run.progress);
    if (run.callbacks.mayUseWorkers) {
      const { TransferCost, WorkerCountPolicy, SimdPolicy } = run.platform.planning();
      this.transferCost = new TransferCost(run, segment, this.tracker);
      this.#workerCount = new WorkerCountPolicy(this);
      const { simd, params } = run.settings;
      if (simd !== false && !params.isSequential) this.simd = new SimdPolicy(this);
    }
    // Passed and not assigned: V8 makes a function that is assigned to a property in old space, from
    // where it keeps every small run alive through young collections.
    output.onClose?.(() => this.close());
  }

  addCaller(): void {
    this.#caller = new CallerExecutor(this);
    this.#caller.dispatcher = this.dispatcher;
  }

  get mostPending(): number {
    return this.#workerCount?.mostPending ?? Infinity;
  }

  get aheadMs(): number {
    const workMs = this.sizer.msPerItem ?? this.segment.shape.workMs;
    const { remaining = Infinity } = this.tracker;
    return remaining === 0 ? 0 : remaining * (workMs || Infinity);
  }

  /** Whether anything is expected of its workers. */
  get needsWorkers(): boolean {
    return this.dispatcher !== undefined && !(this.tracker.isIdle && this.tracker.isGated);
  }

  /** Does a little: a round of offers, and some blocks. False if there was nothing to do. */
  advance(): boolean {
    const { tracker, run } = this;
    const caller = this.#caller;
    const wasClosed = tracker.isClosed;
    if (!wasClosed) this.simd?.review(this.#busyMs());
    if (this.simd?.isHeld) return false;
    // The caller keeps a chunk for itself first, but a trickle of items is better sent to workers.
    let hasSent = tracker.remaining === undefined && this.#dispatch();
    const hasBlock = caller?.load() ?? false;
    if (!tracker.isClosed && run.threads > (run.callerWorks ? 1 : 0)) {
      if (hasBlock || !caller || this.dispatcher || caller.puller.pending > 0)
        this.#adjustWorkers();
      hasSent = this.#dispatch() || hasSent;
    }
    if (hasBlock) caller?.runUntil(this.#strideEnd());
    const hasPassed = tracker.gate?.review(!hasBlock, () => caller?.interrupt()) ?? false;
    tracker.checkEnd();
    this.dispatcher?.sendStop();
    return hasBlock || hasSent || hasPassed || tracker.isClosed !== wasClosed;
  }

  /** Wants no further results. */
  close(): void {
    this.tracker.close();
    this.dispatcher?.sendStop();
    this.run.wake();
  }

  /** Leaves the run. With `isLast`, the workers are released as a whole anyway. */
  end(isLast: boolean): void {
    if (this.#caller) this.tracker.noteWork(this.run.callerIndex, this.#caller.puller);
    this.tracker.gate?.end();
    this.#workerCount?.end(this.#busyMs());
    this.simd?.remember(this.#busyMs());
    if (!isLast) this.dispatcher?.close();
  }

  /** Why it has the workers that it has, in words. */
  explain(): string {
    const { threads, callerWorks, settings, provider, callbacks } = this.run;
    if (threads > 1 || !callerWorks) return this.#workerCount!.explain();
    if (settings.params.isSequential) return 'The caller worked alone, as numThreads(1) asks.';
    return provider.threadCount > 0 && !callbacks.mayUseWorkers
      ? 'The caller worked alone, since many runs like this one were under way.'
      : 'The caller worked alone, since no worker can be started here.';
  }

  /** When the caller's blocks should pause: after one, if anybody depends on it. */
  #strideEnd(): number {
    const busyMs = this.#busyMs();
    const isAwaited = this.tracker.hasReader || this.dispatcher?.sendsEveryChunk;
    const usual = isAwaited ? 0 : Math.min(busyMs / 2, SLICE_MS);
    const ms = Math.max(usual, this.tracker.gate?.leastStrideMs ?? 0);
    return ms === 0 ? 0 : performance.now() + ms;
  }

  #busyMs(): number {
    return (this.#caller?.puller.busyMs ?? 0) + (this.dispatcher?.busyMs ?? 0);
  }

  /** Brings the workers in line with what the policy wants, unless the run has to do without. */
  #adjustWorkers(): void {
    const { fallback } = this.run;
    try {
      if (fallback.reason === undefined) return this.#applyPolicy();
    } catch (error) {
      fallback.begin(error);
    }
    this.dispatcher?.setWorkerCount(0, false);
  }

  #applyPolicy(): void {
    const { run } = this;
    if (run.platform.planning().needsCaller(this.segment, run)) return;
    const { workers, isGuess } = this.#workerCount!.review(this.#busyMs(), this.#caller?.lastChunk);
    if (workers > 0 && this.tracker.input.reusesItems) throw reuseError();
    const { feedback } = run.callbacks;
    if (workers > 0 && !isGuess && feedback?.refusal) throw feedback.refusal;
    if (feedback?.refusal || feedback?.needsTurns) return;
    if (workers > 0 && !this.dispatcher && run.preparation.isReady) {
      if (this.#awaitsNextItem(workers)) return;
      const claims = run.platform.dispatching().claimsOf(this);
      if (claims) this.tracker.startClaims(claims, this.#caller?.held);
      if (run.fallback.reason !== undefined) return;
      this.#openGate();
      this.dispatcher = this.backend.openPhase(this);
      if (this.#caller) this.#caller.dispatcher = this.dispatcher;
    }
    const hasGrown = this.dispatcher?.setWorkerCount(workers, isGuess);
    // Such a run will outlive its call, and the rebuilt callbacks are the faster.
    if (hasGrown && !isGuess && run.callerWorks) run.callbacks.rebuild();
  }

  /** Throws if the item has changed state. */
  #awaitsNextItem(workers: number): boolean {
    const { callbacks, admission } = this.run;
    const busyMs = this.#busyMs();
    if (this.#nextItem) {
      if (busyMs > this.#nextItem.busyMs) this.#nextItem.check();
      return busyMs === this.#nextItem.busyMs;
    }
    const check = callbacks.capture().checkUnrepeated?.(this.aheadMs);
    // Async items and the program take turns, so nothing tells whose a change is.
    if (!check || this.segment.isAsync) return false;
    this.#nextItem = { busyMs, check };
    admission.prestart(workers);
    return true;
  }

  #openGate(): void {
    const gate = this.run.platform.dispatching().gateOf(this);
    if (!gate) return;
    this.#caller!.flush();
    this.tracker.gate = gate;
    const { held } = this.#caller!;
    if (held) gate.watchItems(held);
  }

  /** Sends chunks until the workers have enough, or for a slice at most. */
  #dispatch(): boolean {
    const { dispatcher } = this;
    if (this.run.fallback.reason !== undefined) return false;
    return dispatcher !== undefined && repeatForSlice(() => dispatcher.dispatch());
  }
}
