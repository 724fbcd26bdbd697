import { recruit, recruitOnGuess, type Pace, type Recruitment } from '@pariter/core';
import type { Segment } from '../compile/segment.js';
import type { Shape } from '../compile/shape.js';
import type { Claim } from '../thread/piece.js';
import type { Stage } from './stage.js';
import type { Workload } from './workload.js';

/** How much work is done between two reviews: little at first, and more as the run goes on. */
const REVIEW_MS = 0.25;
const LATE_REVIEW_MS = 2;
/** Code runs many times slower until V8 has compiled it, so a shorter timing starts no thread. */
const WARM_MS = 1;
/** A slow stretch shorter than this may be the garbage collector's, until the next confirms it. */
const PAUSE_MS = 20;
/** A run that has to offload starts up to this many threads before it has timed anything. */
const FIRST_OFFLOADED = 4;

/** The workers that a run is sure to call at its start, which can boot while its closures are read. */
export function workersToStartEarly(stage: Stage, { shape, flow, callbacks }: Segment): number {
  if (!stage.callerWorks) return 1;
  if (shape.workMs !== undefined || stage.threads === 1 || flow.count === undefined) return 0;
  const left = flow.count - 1;
  const guessed = recruitOnGuess(left, Math.min(stage.threads - 1, left), 0);
  return guessed > 0 && callbacks.some((callback) => !stage.isTrivial(callback)) ? guessed : 0;
}

/** Decides, again and again as timings come in, how many workers one phase should have. */
export class Staffing {
  workers = 0;
  /** Whether they were called before anything was timed. */
  isGuess = false;
  #nextReviewMs = 0;
  /** What had been timed by the last review, and the cost of an item since the one before. */
  #timed = { items: 0, ms: 0 };
  #lastWorkMs = Infinity;
  #last: { bound: Recruitment['bound']; workMs: number; moveMs: number } | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly shape: Shape,
    private readonly workload: Workload,
    private readonly pace: Pace,
    private readonly isTrivial: boolean,
  ) {}

  /** Looks again, if `busyMs` of work have been done by all threads. `sample` is a recent claim. */
  review(busyMs: number, sample: Claim | undefined): void {
    if (busyMs < this.#nextReviewMs) return;
    const isFirst = this.#nextReviewMs === 0;
    this.#nextReviewMs = busyMs + Math.min(Math.max(busyMs / 4, REVIEW_MS), LATE_REVIEW_MS);
    this.isGuess = false;
    if (isFirst) return this.#start(sample);
    const [before, { timed }] = [this.#timed, this.pace];
    const ms = timed.ms - before.ms;
    const workMs =
      timed.items > before.items ? ms / (timed.items - before.items) : this.#lastWorkMs;
    const confirmed = ms > PAUSE_MS ? workMs : Math.min(workMs, this.#lastWorkMs);
    [this.#timed, this.#lastWorkMs] = [timed, workMs];
    if (confirmed < Infinity) this.#recruit(confirmed, busyMs, sample);
  }

  /** Leaves what was learned to later runs of the same shape. */
  remember(busyMs: number): void {
    const { shape } = this;
    const { items, ms } = this.pace.timed;
    shape.workMs = busyMs < WARM_MS || items === 0 ? 0 : ms / items;
    if (this.#last?.bound === 'start') shape.missedMs += busyMs;
  }

  /** Why the phase has the workers that it has, in words. */
  explain(): string {
    const last = this.#last;
    const { workers, stage } = this;
    const hired = workers === 1 ? '1 worker' : `${workers} workers`;
    if (!stage.callerWorks) return `The work is offloaded, to ${hired}.`;
    if (stage.threads === 1) {
      return stage.settings.params.isSequential
        ? 'The caller worked alone, as numThreads(1) asks.'
        : 'The caller worked alone, since no worker can be started here.';
    }
    if (!last) {
      const guess = `, though ${hired} stood by in case the items were slow`;
      return `The work was too small to share${workers > 0 ? guess : ''}.`;
    }
    const who = workers > 0 ? `The caller called ${hired}` : 'The caller worked alone';
    const reasons = {
      limit: `that is the limit of ${stage.threads} threads`,
      work: `too little was left to pay for ${workers > 0 ? 'another' : 'waking a worker'}`,
      start: `too little was left to pay for starting ${workers > 0 ? 'another' : 'a'} thread`,
      move: `moving an item to a worker and back costs it ${duration(last.moveMs)}`,
    };
    return `${who}: an item takes ${duration(last.workMs)}, and ${reasons[last.bound]}.`;
  }

  #maxWorkers(): number {
    const { left = Infinity, isOpenEnded } = this.workload;
    const remaining = isOpenEnded ? Infinity : left;
    const { threads, callerWorks } = this.stage;
    return Math.min(threads - (callerWorks ? 1 : 0), Math.ceil(remaining / this.pace.leastChunk));
  }

  #start(sample: Claim | undefined): void {
    const { stage, shape, workload } = this;
    const { startedCount } = stage.provider;
    if (!stage.callerWorks) {
      const isAuto = stage.settings.params.numThreads.kind === 'auto';
      const most = isAuto ? Math.max(startedCount, FIRST_OFFLOADED) : Infinity;
      this.workers = Math.max(Math.min(this.#maxWorkers(), most), 1);
      return;
    }
    if (shape.workMs) this.#recruit(shape.workMs, WARM_MS, sample);
    // The same text may be given slower items this time; a running worker is cheap insurance.
    const isUnsure = shape.workMs === undefined || (stage.wasChecked && startedCount > 0);
    if (this.workers > 0 || !isUnsure || this.isTrivial) return;
    const most = Math.min(this.#maxWorkers(), shape.workMs === undefined ? Infinity : startedCount);
    this.workers = recruitOnGuess(
      workload.isOpenEnded ? undefined : workload.left,
      most,
      startedCount,
    );
    this.isGuess = true;
    this.#last = undefined;
  }

  #recruit(workMs: number, busyMs: number, sample: Claim | undefined): void {
    const { stage, shape, workload } = this;
    const maxWorkers = this.#maxWorkers();
    if (maxWorkers === 0) return;
    // Of an open-ended source, expect as much again as has been seen.
    const unseen = workload.isOpenEnded ? busyMs / workMs : 0;
    const remaining = (workload.left ?? 0) + unseen;
    if (!(remaining * workMs >= REVIEW_MS)) return;
    const moveMs = workload.moveCost(sample).review(busyMs);
    const outlook = {
      remaining,
      workMs,
      moveMs,
      setupMs: 0,
      maxWorkers,
      startedWorkers: stage.provider.startedCount,
      missedMs: busyMs < WARM_MS ? -Infinity : shape.missedMs,
    };
    let found = recruit(outlook);
    if (found.workers > this.workers) found = recruit({ ...outlook, setupMs: workload.setupMs() });
    // Near the end less pays off, but workers that are there already cost nothing to keep.
    const mayShrink = found.bound === 'move' && stage.callerWorks;
    if (found.workers <= this.workers && !mayShrink && this.workers > 0 && this.#last) return;
    this.workers = mayShrink ? found.workers : Math.max(found.workers, this.workers);
    this.#last = { bound: found.bound, workMs, moveMs };
  }
}

function duration(ms: number): string {
  const [value, unit] = ms >= 1 ? [ms, 'ms'] : ms >= 1e-3 ? [ms * 1e3, 'µs'] : [ms * 1e6, 'ns'];
  return `about ${Number(value.toPrecision(2))} ${unit}`;
}
