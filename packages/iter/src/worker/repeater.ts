import type { Chunk } from '@pariter/core';
import type { Repeatable, Wire } from '@pariter/transfer';
import type { Env, Kernels, LeafData } from '../compile/kernels.js';
import { BlockRunner, type BlockSetup } from '../thread/block-runner.js';
import { leafData } from '../thread/chunk-codec.js';
import { ItemNumbers } from '../thread/item-numbers.js';
import { holdsSharedMemory, outlineOfPiece } from '../thread/outline.js';
import type { InputChunk, Piece } from '../thread/piece.js';
import type { EncodedItems } from '../thread/protocol.js';

/** A chunk as it came. One that the worker has pulled itself has no items. */
export type RepeatedChunk = Chunk & Partial<EncodedItems>;

const ignore = (): void => {};

/** Runs a phase's positions again on a worker, for its checks. What comes of them is only outlined. */
export class Repeater {
  constructor(
    private readonly kernels: Kernels,
    private readonly env: Env,
    private readonly setup: BlockSetup,
    private readonly wire: Wire,
    private readonly fixed: readonly LeafData[],
    /** Whether results that could not cross are an error. */
    private readonly encodesResults: boolean,
  ) {}

  /** Undefined if the positions cannot be repeated. */
  of(chunk: RepeatedChunk, { start, end }: Chunk, ms: number): Repeatable | undefined {
    if (holdsSharedMemory(chunk.items)) return undefined;
    const count = end - start;
    return {
      count,
      ms,
      run: () => this.#run(chunk, start, end),
      split: (most) => {
        const parts = Math.min(most, count);
        // The first is one position, which shows what a single item leaves of the state before it.
        const border = (part: number): number => {
          if (part === 0 || part === parts) return part === 0 ? start : end;
          return start + 1 + Math.floor(((count - 1) * (part - 1)) / (parts - 1));
        };
        return Array.from(
          { length: parts },
          (_, part) => () => this.#run(chunk, border(part), border(part + 1)),
        );
      },
    };
  }

  #run(given: RepeatedChunk, start: number, end: number): string[] | Promise<string[]> {
    const numbers = new ItemNumbers();
    const lists =
      given.items === undefined
        ? []
        : (this.wire.decode(
            structuredClone(given.items),
            () => this.setup.thread.handle,
            numbers.add,
          ) as unknown[]);
    const chunk = { start, end: given.end, data: leafData(this.fixed, lists, given.bases ?? []) };
    let outline: string[] = [];
    const deliver = (piece: Piece): void => {
      try {
        const options = { place: 'a result', refs: numbers, keepsCaptured: true, envelope: {} };
        if (this.encodesResults) this.wire.encode(piece.acc, options);
      } catch (value) {
        piece.halt = { kind: 'threw', value };
      }
      outline = outlineOfPiece(piece, numbers);
    };
    const env = { ...this.env, found: [], grouping: undefined };
    const receiver = { stop: Infinity, deliver, wake: ignore, fail: ignore };
    const runner = new BlockRunner<InputChunk>(this.kernels, env, this.setup, receiver);
    const running = runner.run(chunk, start, end);
    runner.flush();
    return running ? running.then(() => outline) : outline;
  }
}
