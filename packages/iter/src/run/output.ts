import { SLICE_MS } from '@pariter/core';
import { has, Trait, type Flow, type StreamHost } from '../flow/flow.js';
import type { CallerHost, Sink } from '../flow/sink.js';
import { END, endByThrow, type End, type Halt, type Stream } from '../flow/stream.js';
import type { Piece } from '../thread/piece.js';

/** Where a phase's results go, on the calling thread. */
export interface Output {
  /** The accumulator that the caller's own blocks may run straight into, when it is their turn. */
  readonly total: unknown;
  /** For an output that someone reads at their own speed: how many positions they have read. */
  readonly consumed: number | undefined;
  /** Whether all that it has been given has been read, and its reader waits for more. */
  readonly isAwaited: boolean;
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
  /** Defined once the total has items that wait for the sink's step in order. */
  consumed: number | undefined;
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
  #step: ((result: unknown, item: unknown) => unknown) | undefined;

  constructor(flow: Flow, sink: Sink) {
    this.#sink = sink;
    // A run that may fail at any item must not pay for room that it may never use.
    const mayEnd = has(flow, Trait.Observed | Trait.Ends);
    this.#positions = mayEnd
      ? Infinity
      : Math.min(flow.positions, has(flow, Trait.Streamed) ? (flow.count ?? Infinity) : Infinity);
    this.#total = sink.seed();
    if (sink.inOrder?.isAlways) this.consumed = 0;
    else if (sink.isList && has(flow, Trait.Observed)) this.#unmerged = [];
  }

  get total(): unknown {
    return this.#unmerged?.length || this.#combining ? undefined : this.#total;
  }

  get isAwaited(): boolean {
    return (this.consumed ?? this.#done) === this.#done;
  }

  accept({ acc, start, end }: Piece): void {
    if (acc !== this.#total && acc !== undefined) {
      if (this.#unmerged) this.#unmerged.push(acc);
      else this.#sink.merge(this.#total, acc);
      if (this.#sink.inOrder && (acc as unknown[]).length > MAX_PARTIALS) this.consumed ??= 0;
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
  poll(host: StreamHost, caller: CallerHost): End | undefined {
    const partials = this.#total as unknown[];
    if (this.#combining) {
      const read = this.#combining.read(1);
      if (!Array.isArray(read)) return read;
      this.#combining = undefined;
      partials.unshift(read[0]);
    }
    if (this.consumed !== undefined) return this.#stepInOrder(partials, host, caller);
    if (!this.#sink.combine || this.#end?.halt) return this.#end;
    if (!this.#end && partials.length <= MAX_PARTIALS) return undefined;
    const flow = this.#sink.combine(partials.slice());
    if (!flow) return this.#end;
    partials.length = 0;
    this.#combining = host.internalStream(flow);
    return undefined;
  }

  /** Takes the waiting items into the result, which is first in `list`, for a slice at most. */
  #stepInOrder(list: unknown[], host: StreamHost, caller: CallerHost): End | undefined {
    const { open, isFinal } = this.#sink.inOrder!;
    if (list.length > 1) {
      const step = (this.#step ??= open(caller));
      const deadline = performance.now() + SLICE_MS;
      let [result] = list;
      let next = 1;
      try {
        // The clock costs more than a quick step, so it is read ever less often.
        for (let look = 2; next < list.length && !isFinal?.(result);) {
          result = step(result, list[next++]);
          if (next < look) continue;
          if (performance.now() > deadline) break;
          look = next + Math.min(next, 1024);
        }
      } catch (error) {
        return endByThrow(error);
      }
      list.splice(0, next, result);
      if (isFinal?.(result)) return END;
    }
    if (list.length > 1 || this.consumed !== this.#done) host.wake();
    if (list.length > 1) return undefined;
    this.consumed = this.#done;
    return this.#end;
  }
}
