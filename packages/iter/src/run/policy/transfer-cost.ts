import type { Segment } from '../../compile/segment.js';
import type { Shape } from '../../compile/shape.js';
import { has, Trait } from '../../flow/flow.js';
import type { InputChunk } from '../../thread/piece.js';
import type { ChunkTracker } from '../chunk-tracker.js';
import type { RunContext } from '../context.js';
import { ChunkInputs } from '../dispatch/chunk-input.js';

/** The caller's time on some positions. */
interface Timed {
  items: number;
  ms: number;
}

/** How long moves have taken, in all the runs of one shape. */
export interface TransferTimings {
  /** The estimate for one position, there and back. */
  readonly msPerItem: number;
  /** The moves since the last sample. */
  readonly sent: Timed;
  readonly received: Timed;
  /** The latest samples of `msPerItem`. */
  readonly samples: readonly number[];
  readonly totalMs: number;
}

export const noTimings = (): TransferTimings => ({
  msPerItem: 0,
  sent: { items: 0, ms: 0 },
  received: { items: 0, ms: 0 },
  samples: [],
  totalMs: 0,
});

/** Each sample covers this much of the caller's time. */
const SAMPLE_MS = 2;
/** A pause only ever adds time, so the least of this many samples counts. */
const SAMPLES = 3;
/** Moving is slow until V8 has compiled its code. After this long, timings are half believed. */
const COLD_MS = 15;
/** With no new sample, the estimate halves over this much work, so that a wrong one is tried again. */
const HALF_LIFE_MS = 100;

/** The timings after `workedMs` more of work by all threads. */
export function updateTimings(timings: TransferTimings, workedMs: number): TransferTimings {
  const { sent, received } = timings;
  if (sent.ms + received.ms < SAMPLE_MS || received.items === 0) {
    return { ...timings, msPerItem: timings.msPerItem * 0.5 ** (workedMs / HALF_LIFE_MS) };
  }
  const totalMs = timings.totalMs + sent.ms + received.ms;
  const sample = (sent.items === 0 ? 0 : sent.ms / sent.items) + received.ms / received.items;
  const samples = [sample, ...timings.samples].slice(0, SAMPLES);
  const msPerItem = Math.min(...samples) * confidence({ samples, totalMs });
  return { ...noTimings(), msPerItem, samples, totalMs };
}

/** How far the timings are believed, from 0 to 1. */
function confidence({ samples, totalMs }: Pick<TransferTimings, 'samples' | 'totalMs'>): number {
  return samples.length < SAMPLES ? 0 : totalMs / (totalMs + COLD_MS);
}

/**
 * The cost of moving one position. The guess for its item is the least. The guess for its result
 * counts until the timings are believed: by then, the threads have been started.
 */
export function estimateMoveMs(timings: TransferTimings, itemMs: number, resultMs: number): number {
  return Math.max(itemMs, timings.msPerItem + (1 - confidence(timings)) * resultMs);
}

/** How many positions are looked at for a guess at the cost of sending one. */
const GUESS_POSITIONS = 256;

const timingsOf = new WeakMap<Shape, TransferTimings>();

/** What it costs the caller to share one phase. A small run never asks. */
export class TransferCost {
  #inputs: ChunkInputs | undefined;
  /** The cost of a position, from the look of this run's items and of its first results. */
  #itemMs: number | undefined;
  #resultMs = 0;
  #lastSendMs: number | undefined;
  #reviewedMs = 0;

  constructor(
    private readonly run: RunContext,
    private readonly segment: Segment,
    private readonly tracker: ChunkTracker,
  ) {}

  /** What has to be sent. */
  get inputs(): ChunkInputs {
    const { flow, leaves } = this.segment;
    const { sharedMemory } = this.run.provider;
    return (this.#inputs ??= new ChunkInputs(flow, leaves, this.tracker.input, sharedMemory));
  }

  /** The time to send one position. */
  get sendMs(): number {
    return this.#lastSendMs ?? this.#itemMs ?? 0;
  }

  /** The time to send one worker all that it needs only once. */
  setupMs(): number {
    return (
      this.run.platform.closures.copyCostMs(this.inputs.fixed) +
      this.run.callbacks.capture().packCostMs()
    );
  }

  /**
   * The time to send one position and to take its result, after `busyMs` of work in all. The first
   * `sample` that it is given sets the least.
   */
  moveMs(busyMs: number, sample: InputChunk | undefined): number {
    if (sample) this.#itemMs ??= this.#guessItemMs(sample);
    this.#resultMs ||= this.#guessResultMs();
    const timings = updateTimings(this.#timings, Math.max(busyMs - this.#reviewedMs, 0));
    timingsOf.set(this.segment.shape, timings);
    this.#reviewedMs = busyMs;
    return estimateMoveMs(timings, this.#itemMs ?? 0, this.#resultMs);
  }

  noteSent(items: number, ms: number): void {
    add(this.#timings.sent, items, ms);
    this.run.callbacks.costs.copyMs += ms;
    this.#lastSendMs = Math.min(ms / items, 2 * (this.#lastSendMs ?? Infinity));
  }

  noteReceived(items: number, ms: number): void {
    add(this.#timings.received, items, ms);
    this.run.callbacks.costs.copyMs += ms;
  }

  get #timings(): TransferTimings {
    const { shape } = this.segment;
    if (!timingsOf.has(shape)) timingsOf.set(shape, noTimings());
    return timingsOf.get(shape)!;
  }

  #guessResultMs(): number {
    const { flow, sink } = this.segment;
    const sample = this.tracker.sampleResult;
    // Items that only pass through a worker come back as references.
    if (!sample || !sink.copyMs || !has(flow, Trait.Transforms)) return 0;
    return sink.copyMs(sample.acc, this.run.platform.closures.copyCostMs) / sample.positions;
  }

  #guessItemMs(chunk: InputChunk): number {
    if (this.inputs.areEmpty) return 0;
    const { data, cursor } = this.tracker.input;
    const end = Math.min(chunk.start + GUESS_POSITIONS, data ? cursor.length : chunk.end);
    return (
      this.run.platform.closures.copyCostMs(this.inputs.of({ ...chunk, end }).items) /
      (end - chunk.start)
    );
  }
}

function add(timed: Timed, items: number, ms: number): void {
  timed.items += items;
  timed.ms += ms;
}
