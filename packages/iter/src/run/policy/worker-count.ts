import { workersBeforeTiming, workersThatPay, type WorkerCount } from '@pariter/core';
import type { InputChunk } from '../../thread/piece.js';
import type { PhaseContext } from '../context.js';
import type { WorkAhead } from './analysis.js';
import { ComputingTime } from './computing-time.js';
import { explain, type WorkerPlan } from './explain.js';

/** A run that has to offload starts up to this many threads before it has timed anything. */
const FIRST_OFFLOADED = 4;

/** How many workers an offloaded phase starts with. `isAuto` is false if the user chose a number. */
export function firstOffloaded(maxWorkers: number, started: number, isAuto: boolean): number {
  return Math.max(Math.min(maxWorkers, isAuto ? Math.max(started, FIRST_OFFLOADED) : Infinity), 1);
}

/** How much work is done between two reviews: little at first, and more as the run goes on. */
const REVIEW_MS = 0.25;
const LATE_REVIEW_MS = 8;

export const nextReviewMs = (busyMs: number): number =>
  busyMs + Math.min(Math.max(busyMs / 4, REVIEW_MS), LATE_REVIEW_MS);

/** A slow stretch shorter than this may be the garbage collector's, until the next confirms it. */
const PAUSE_MS = 20;

/** The cost of an item to go by, from the last two stretches of work. The later one took `ms`. */
export const confirmedWorkMs = (latest: number, before: number, ms: number): number =>
  ms > PAUSE_MS ? latest : Math.min(latest, before);

/** The plan after a new estimate. It has fewer workers only if the caller cannot keep up. */
export function revisePlan(
  plan: WorkerPlan,
  found: WorkerCount,
  { workMs, moveMs }: { workMs: number; moveMs: number },
  callerWorks: boolean,
): WorkerPlan {
  // Near the end less pays off, but workers that are there already cost nothing to keep.
  const mayShrink = found.limitedBy === 'move' && callerWorks;
  if (found.workers <= plan.workers && !mayShrink && plan.workers > 0 && plan.reason) return plan;
  return {
    workers: mayShrink ? found.workers : Math.max(found.workers, plan.workers),
    isGuess: false,
    reason: { limitedBy: found.limitedBy, workMs, moveMs },
  };
}

/** Code runs many times slower until V8 has compiled it, so a shorter timing counts for nothing. */
const WARM_MS = 1;
/** A hot loop starts up to 200 times too slow, and is compiled well within this time. */
const COMPILED_MS = 12;
/** A package has many functions to compile, and speeds up for several times as long as it takes to load. */
const WARM_UP_PER_LOAD = 6;

/** How many times too slow the timings may be, after `busyMs` of a first run. */
export const coldnessAfter = (busyMs: number, loadMs = 0): number =>
  busyMs < WARM_MS
    ? Infinity
    : 1 + (COMPILED_MS / busyMs) ** 4 + (WARM_UP_PER_LOAD * loadMs) / busyMs;

/** Callbacks with no loop and no call take this long at most, though cold code or a pause adds to it. */
const TRIVIAL_MS = 1e-4;
/** Beyond this it is the values that are slow, as huge bigints are. */
const SLOW_TRIVIAL_MS = 5e-3;

const trivialWorkMs = (timedMs: number): number =>
  timedMs < SLOW_TRIVIAL_MS ? Math.min(timedMs, TRIVIAL_MS) : timedMs;

/** So much computing is likely to get a worker. */
const SURELY_SHARED_MS = 300;

const NO_WORKERS: WorkerPlan = { workers: 0, isGuess: false, reason: undefined };

/** Gathers a phase's timings as they come in, and applies the functions above to them. */
export class WorkerCountPolicy {
  #plan = NO_WORKERS;
  #nextReviewMs = 0;
  /** What had been timed by the last review, and the cost of an item since the one before. */
  #timed = { items: 0, ms: 0 };
  #lastWorkMs = Infinity;
  /** The cost of an item by which workers were wanted, while the callbacks were not ready for them. */
  #wantedAtMs: number | undefined;
  /** Present where most of an item's time may be spent waiting, which analysis must not be paid for. */
  readonly #computing: ComputingTime | undefined;

  constructor(private readonly phase: PhaseContext) {
    const { run, segment } = phase;
    const mayShare = segment.isAsync && run.callerWorks && segment.flow.count !== 1;
    if (mayShare && run.platform.idleMs && !run.callbacks.isSimple)
      this.#computing = new ComputingTime(run);
  }

  /** How many async blocks the caller may have pending. */
  get mostPending(): number {
    const { run, segment } = this.phase;
    const isUntimed = segment.shape.workMs === undefined && segment.shape.runs === 1;
    const first = isUntimed ? this.#computing?.mostPending : undefined;
    return Math.min(first ?? Infinity, run.preparation.mostPending);
  }

  /** The plan after `busyMs` of work by all threads. `sample` is a recent chunk. */
  review(busyMs: number, sample: InputChunk | undefined): WorkerPlan {
    const { preparation, settings, callerWorks } = this.phase.run;
    if (settings.verify && callerWorks) return (this.#plan = { ...NO_WORKERS, workers: 1 });
    if (this.#computing && !preparation.isOver) this.#anticipate();
    const wantedAtMs = this.#wantedAtMs;
    if (wantedAtMs !== undefined && preparation.isOver) {
      this.#wantedAtMs = undefined;
      this.#plan = this.#planFor(wantedAtMs, busyMs, sample);
    }
    if (busyMs < this.#nextReviewMs) return this.#plan;
    const isFirst = this.#nextReviewMs === 0;
    this.#nextReviewMs = nextReviewMs(busyMs);
    if (isFirst) return (this.#plan = this.#firstPlan(sample));
    if (this.#plan.isGuess) this.#plan = { ...this.#plan, isGuess: false };

    const [before, { timed }] = [this.#timed, this.phase.sizer];
    const [items, ms] = [timed.items - before.items, timed.ms - before.ms];
    const latest = items > 0 ? ms / items : this.#lastWorkMs;
    const workMs = confirmedWorkMs(latest, this.#lastWorkMs, ms);
    [this.#timed, this.#lastWorkMs] = [timed, latest];
    if (workMs < Infinity) this.#plan = this.#planFor(workMs, busyMs, sample);
    return this.#plan;
  }

  /** Leaves what was learned to later runs of the same shape. */
  end(busyMs: number): void {
    const { shape } = this.phase.segment;
    this.#computing?.stop();
    if (this.#plan.reason?.limitedBy === 'analysis')
      shape.analysis.forgoneMs += this.#computing?.ms ?? busyMs;
    const { items, ms } = this.phase.sizer.timed;
    shape.workMs = busyMs < WARM_MS || items === 0 ? 0 : ms / items;
    if (this.#plan.reason?.limitedBy === 'start') shape.missedMs += busyMs;
  }

  /** Why the phase has the workers that it has, in words. */
  explain(): string {
    return explain(this.#plan, this.phase.run);
  }

  /** Positions that are known to be waiting, if any can be known. */
  get #left(): number | undefined {
    const { count } = this.phase.segment.flow;
    const { remaining, input } = this.phase.tracker;
    const isCounted = count !== undefined && input.data === undefined;
    return isCounted ? Math.max(count - input.cursor.position, 0) : remaining;
  }

  /** Whether more may come than that. */
  get #isOpenEnded(): boolean {
    const { segment, tracker } = this.phase;
    return segment.flow.count === undefined && tracker.input.data === undefined;
  }

  get #maxWorkers(): number {
    const { run, sizer } = this.phase;
    const remaining = this.#isOpenEnded ? Infinity : (this.#left ?? Infinity);
    return Math.min(
      run.threads - (run.callerWorks ? 1 : 0),
      Math.ceil(remaining / sizer.leastChunk),
    );
  }

  /** The computing that is left, going by the items that have been started. None may have ended yet. */
  #computingAhead(): WorkAhead | undefined {
    if (!this.#computing) return undefined;
    const { ms } = this.#computing;
    const started = Math.max(this.phase.tracker.input.cursor.position, 1);
    const left = (this.#left ?? 0) + (this.#isOpenEnded ? started : 0);
    const aheadMs = (this.#computing.msPerItem(started) * left) / coldnessAfter(ms);
    return this.#ahead(this.#maxWorkers > 0 ? aheadMs : 0, ms);
  }

  #ahead(aheadMs: number, busyMs: number): WorkAhead {
    return { aheadMs, workedMs: this.phase.segment.shape.workMs ? Infinity : busyMs };
  }

  /** Begins the analysis of long async work before any of it has been timed. */
  #anticipate(): void {
    const work = this.#computingAhead()!;
    if (work.aheadMs >= SURELY_SHARED_MS) this.phase.run.preparation.offer(work);
  }

  #firstPlan(sample: InputChunk | undefined): WorkerPlan {
    const { run, segment, isTrivial } = this.phase;
    const { startedCount } = run.provider;
    if (!run.callerWorks) {
      const isAuto = run.settings.params.numThreads.kind === 'auto';
      return { ...NO_WORKERS, workers: firstOffloaded(this.#maxWorkers, startedCount, isAuto) };
    }
    const { workMs } = segment.shape;
    const plan = workMs ? this.#planFor(workMs, WARM_MS, sample) : NO_WORKERS;
    // The same text may be given slower items this time, and a running worker costs little.
    const isUnsure = workMs === undefined || (run.isCheckDue && startedCount > 0);
    if (plan.workers > 0 || !isUnsure || isTrivial) return plan;
    const most = Math.min(this.#maxWorkers, workMs === undefined ? Infinity : startedCount);
    // A queue grows only as its items are run, and by then they have been timed.
    const left = this.#isOpenEnded ? this.phase.tracker.remaining : this.#left;
    const workers = workersBeforeTiming(left, most, startedCount);
    if (workers === 0 || !run.callbacks.isSimple) return plan;
    run.preparation.offer({ aheadMs: 0, workedMs: Infinity });
    return { workers, isGuess: true, reason: undefined };
  }

  #planFor(timedMs: number, busyMs: number, sample: InputChunk | undefined): WorkerPlan {
    const { run, segment, transferCost, isTrivial } = this.phase;
    const workMs = isTrivial ? trivialWorkMs(timedMs) : timedMs;
    const maxWorkers = this.#maxWorkers;
    // Of an open-ended source, expect as much again as has been seen.
    const remaining = (this.#left ?? 0) + (this.#isOpenEnded ? busyMs / workMs : 0);
    if (maxWorkers === 0 || !(remaining * workMs >= REVIEW_MS)) return this.#plan;
    const coldness = (loadMs: number) => (segment.shape.workMs ? 1 : coldnessAfter(busyMs, loadMs));
    const estimate = {
      remaining,
      workMs,
      moveMs: transferCost.moveMs(busyMs, sample),
      setupMs: 0,
      maxWorkers,
      startedWorkers: run.provider.startedCount,
      missedMs: segment.shape.missedMs,
      coldness: coldness(0),
    };
    let found = workersThatPay(estimate);
    // The callbacks are analysed only once a worker is likely.
    const work = this.#computingAhead() ?? this.#ahead((remaining * workMs) / coldness(0), busyMs);
    if (found.workers > 0 && !run.preparation.request(work)) {
      this.#wantedAtMs = timedMs;
      return { ...NO_WORKERS, reason: { ...estimate, limitedBy: 'analysis' } };
    }
    if (found.workers > this.#plan.workers) {
      const loadMs = run.callbacks.capture().loadCostMs?.() ?? 0;
      found = workersThatPay({
        ...estimate,
        setupMs: transferCost.setupMs(),
        loadMs,
        coldness: coldness(loadMs),
      });
    }
    return revisePlan(this.#plan, found, estimate, run.callerWorks);
  }
}
