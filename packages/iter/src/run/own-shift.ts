import { Puller, type Pace, type Supply } from '@pariter/core';
import { listingOf } from '../compile/emit.js';
import { loadKernels, type Kernels } from '../compile/kernels.js';
import type { Segment } from '../compile/segment.js';
import { has, Trait } from '../flow/flow.js';
import { Bench, type BenchOwner } from '../thread/bench.js';
import type { Claim, Piece } from '../thread/piece.js';
import { FirstValues } from './first-values.js';
import type { Ledger } from './ledger.js';
import { sourceSetup } from './phase-rules.js';
import type { Stage } from './stage.js';

/** A phase, as the caller's own shift sees it. */
export interface ShiftOwner {
  readonly stage: Stage;
  readonly segment: Segment;
  readonly ledger: Ledger;
  readonly pace: Pace;
  /** Takes back a claim that a worker has not started. */
  revoke(): Claim | undefined;
  deliver(piece: Piece, threadIndex: number): void;
}

/** The calling thread's part in one phase. It reads items in place, and its results never cross. */
export class OwnShift implements Supply<Claim>, BenchOwner<Claim> {
  readonly puller: Puller<Claim>;
  readonly bench: Bench<Claim>;
  lastClaim: Claim | undefined;

  readonly #phase: ShiftOwner;
  readonly #firstValues: FirstValues | undefined;

  constructor(phase: ShiftOwner) {
    const { stage, segment, ledger, pace } = phase;
    const { callbacks, args, flow } = segment;
    const { cast } = stage;
    const { thread } = cast;
    this.#phase = phase;
    if (thread.isShared && !has(flow, Trait.Handles)) {
      this.#firstValues = new FirstValues(segment, stage.platform.closures);
    }
    const env = {
      fns: callbacks.map((callback) => cast.functionOf(callback)),
      states: segment.hasState ? callbacks.map((callback) => cast.stateOf(callback)) : [],
      args,
      found: [],
      thread,
    };
    const setup = {
      source: sourceSetup(segment, ledger.input),
      scanner: ledger.input.scan?.scanner,
      awaits: listingOf(segment).awaits,
      thread,
    };
    this.bench = new Bench(this.#kernels(), env, setup, this);
    this.puller = new Puller(this, pace, this.bench);
  }

  get remaining(): number {
    return this.#phase.ledger.remaining ?? Infinity;
  }

  get stop(): number {
    return this.#phase.ledger.input.cursor.stop;
  }

  /** Goes on with the callbacks that the cast has rebuilt. */
  rebind(): void {
    const { segment, stage } = this.#phase;
    const fns = segment.callbacks.map((callback) => stage.cast.functionOf(callback));
    this.bench.rebind(this.#kernels(), fns);
  }

  pull(size: number): Claim | undefined {
    const claim = this.#phase.ledger.take(size) ?? this.#phase.revoke();
    if (claim && !this.lastClaim) this.#firstValues?.checkItems(claim);
    this.lastClaim = claim ?? this.lastClaim;
    return claim;
  }

  giveBack(claim: Claim, start: number): boolean {
    if (this.#phase.stage.threads === 1) return false;
    this.bench.flush();
    this.#phase.ledger.giveBack({ start, end: claim.end }, claim.data);
    return true;
  }

  resume(start: number): unknown {
    return this.#phase.ledger.resume(start);
  }

  deliver(piece: Piece): void {
    if (!this.#phase.ledger.isClosed) this.#firstValues?.checkResults(piece);
    this.#phase.deliver(piece, 0);
  }

  wake(): void {
    this.#phase.stage.wake();
  }

  fail(error: unknown): void {
    this.#phase.stage.fail(error);
  }

  #kernels(): Kernels {
    const { segment, stage } = this.#phase;
    const { shape } = segment;
    const form = stage.cast.isRebuilt && segment.callbacks.length > 0 ? 'rebuilt' : 'original';
    return (shape.kernels[form] ??= loadKernels(
      listingOf(segment),
      `pipeline-${shape.id}-${form}`,
      stage.platform.evaluate,
    ));
  }
}
