import { has, Trait, type Flow, type StreamHost } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import type { End, Halt, Stream } from '../flow/stream.js';
import type { Piece } from '../thread/piece.js';

/** Where a phase's results go, on the calling thread. */
export interface Output {
  /** The accumulator that the caller's own blocks may run straight into, when it is their turn. */
  readonly total: unknown;
  /** For an output that someone reads at their own speed: how many positions they have read. */
  readonly consumed: number | undefined;
  /** Whether nobody wants further results. */
  readonly isClosed: boolean;
  /** Calls `listener` when that comes about. An output that never closes has no such method. */
  onClose?(listener: () => void): void;
  /** Takes the next piece in the order of the merge. */
  accept(piece: Piece): void;
  /** No piece follows. */
  end(failure: Halt | undefined): void;
}

/** Partial results are combined in batches, since on a worker each batch costs a round trip. */
const MAX_PARTIALS = 16;
/** Merging the results of more positions at once would hold the event loop up. */
const MOST_UNMERGED = 2 ** 17;

/** Merges the pieces of a run's last phase into the terminal's total. */
export class TotalOutput implements Output {
  readonly consumed = undefined;
  readonly isClosed = false;

  readonly #sink: Sink;
  readonly #total: unknown;
  /** The lists that wait to be merged, in a run that may fail and then need none of them. */
  #unmerged: unknown[] | undefined;
  readonly #positions: number;
  #done = 0;
  #end: End | undefined;
  /** The stream that is combining the earliest partial results. */
  #combining: Stream | undefined;

  constructor(flow: Flow, sink: Sink) {
    this.#sink = sink;
    // A run that may fail at any item must not pay for room that it may never use.
    const mayEnd = has(flow, Trait.Observed | Trait.Ends);
    this.#positions = mayEnd
      ? Infinity
      : Math.min(flow.positions, has(flow, Trait.Streamed) ? (flow.count ?? Infinity) : Infinity);
    this.#total = sink.seed();
    if (sink.isList && has(flow, Trait.Observed)) this.#unmerged = [];
  }

  get total(): unknown {
    return this.#unmerged?.length ? undefined : this.#total;
  }

  accept({ acc, start, end }: Piece): void {
    if (acc !== this.#total && acc !== undefined) {
      if (this.#unmerged) this.#unmerged.push(acc);
      else this.#sink.merge(this.#total, acc);
    }
    this.#done += end - start;
    if (this.#done > MOST_UNMERGED) this.#mergeAll();
    if (this.#positions < Infinity) this.#sink.reserve?.(this.#total, this.#done, this.#positions);
  }

  end(failure: Halt | undefined): void {
    if (!failure) this.#mergeAll();
    this.#end = { halt: failure };
  }

  #mergeAll(): void {
    for (const acc of this.#unmerged ?? []) this.#sink.merge(this.#total, acc);
    this.#unmerged = undefined;
  }

  /** The run's end, once the total is complete. */
  poll(host: StreamHost): End | undefined {
    if (!this.#sink.combine) return this.#end;
    const partials = this.total as unknown[];
    if (this.#combining) {
      const read = this.#combining.read(1);
      if (!Array.isArray(read)) return read;
      this.#combining = undefined;
      partials.unshift(read[0]);
    }
    if (this.#end?.halt) return this.#end;
    if (!this.#end && partials.length <= MAX_PARTIALS) return undefined;
    // Until the end the last one stays, since the caller's next block may go on from it.
    const count = this.#end ? partials.length : partials.length - 1;
    const flow = this.#sink.combine(partials.slice(0, count));
    if (!flow) return this.#end;
    partials.splice(0, count);
    this.#combining = host.internalStream(flow);
    return undefined;
  }
}
