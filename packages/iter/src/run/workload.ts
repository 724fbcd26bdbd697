import { estimateCopyMs } from '@pariter/transfer';
import type { Segment } from '../compile/segment.js';
import type { Claim } from '../thread/piece.js';
import { Excerpts } from './excerpt.js';
import type { Ledger } from './ledger.js';
import { MoveCost } from './move-cost.js';
import type { Stage } from './stage.js';

/** How many positions are sampled for a guess at the cost of moving one. */
const MOVE_SAMPLE = 256;

/** How much of a phase is left, and what sharing it would cost. A small run never asks the cost. */
export class Workload {
  #excerpts: Excerpts | undefined;
  #moveCost: MoveCost | undefined;

  constructor(
    private readonly stage: Stage,
    private readonly segment: Segment,
    private readonly ledger: Ledger,
  ) {}

  /** Positions that are known to be waiting, if any can be known. */
  get left(): number | undefined {
    const { count } = this.segment.flow;
    const { remaining, input } = this.ledger;
    const isCounted = count !== undefined && input.data === undefined;
    return isCounted ? Math.max(count - input.cursor.position, 0) : remaining;
  }

  /** Whether more may come than that. */
  get isOpenEnded(): boolean {
    return this.segment.flow.count === undefined && this.ledger.input.data === undefined;
  }

  get excerpts(): Excerpts {
    const { flow, leaves } = this.segment;
    const { sharedMemory } = this.stage.provider;
    return (this.#excerpts ??= new Excerpts(flow, leaves, this.ledger.input, sharedMemory));
  }

  /** The cost of moving a position. The first `sample` that it is given sets the least. */
  moveCost(sample: Claim | undefined): MoveCost {
    const cost = (this.#moveCost ??= new MoveCost(this.segment.shape));
    if (sample) cost.guessMs ??= this.#guessMoveMs(sample);
    return cost;
  }

  /** The caller's time to send one worker all that it needs only once. */
  setupMs(): number {
    return estimateCopyMs(this.excerpts.fixed) + this.stage.cast.capture().packCostMs();
  }

  #guessMoveMs(claim: Claim): number {
    if (this.excerpts.areEmpty) return 0;
    const { input } = this.ledger;
    const end = Math.min(claim.start + MOVE_SAMPLE, input.data ? input.cursor.length : claim.end);
    return estimateCopyMs(this.excerpts.of({ ...claim, end }).items) / (end - claim.start);
  }
}
