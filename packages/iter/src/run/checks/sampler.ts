import type { Chunk } from '@pariter/core';
import type { ChunkCodec } from '../../thread/chunk-codec.js';
import type { ItemNumbers } from '../../thread/item-numbers.js';
import { holdsSharedMemory, outlineOfPiece } from '../../thread/outline.js';
import type { InputChunk, Piece } from '../../thread/piece.js';
import type { Rehearsal } from '../../thread/protocol.js';
import type { PhaseContext } from '../context.js';

/** Has workers repeat the caller's next block, and tells them what came of it here. */
export class Sampler {
  /** All that a worker has to be sent, whenever it joins. */
  readonly messages: Rehearsal[] = [];
  #isOver = false;
  /** Under `PARITER_VERIFY`: the pieces that wait for the worker's verdict. */
  readonly #unverified: Piece[] = [];
  #open: { readonly start: number; readonly numbers: ItemNumbers } | undefined;
  #began = 0;
  #positions = 0;

  constructor(
    private readonly phase: PhaseContext,
    private readonly codec: ChunkCodec,
    private readonly broadcast: (message: Rehearsal) => void,
  ) {
    phase.run.preparation.isSampling = true;
  }

  get wantsBlock(): boolean {
    return !this.#isOver && !this.#open;
  }

  /** Whether the caller must start no block, since the worker is to catch up with it. */
  get isWaiting(): boolean {
    return this.phase.run.settings.verify === true && !this.wantsBlock;
  }

  /** Whether a piece must not count yet. */
  holds(piece: Piece): boolean {
    return this.#unverified.includes(piece);
  }

  /** Says that the caller has nothing to run for now. */
  rest(): void {
    if (this.#positions > 0 && this.wantsBlock) this.#finish();
  }

  /** Hears that a worker agrees with all so far. To verify a run, that begins the next rehearsal. */
  agree(threadIndex: number): void {
    const { run, tracker } = this.phase;
    if (!run.settings.verify || !this.#isOver) return;
    for (const piece of this.#unverified.splice(0))
      if (tracker.rules.countsItems) run.progress?.addRepeated(threadIndex, piece);
    [this.#isOver, this.#positions, this.messages.length] = [false, 0, 0];
  }

  /** Called before the caller runs a block of `chunk`, as a piece of its own. */
  begin(chunk: InputChunk, { start, end }: Chunk): void {
    const { transferCost, run, id: phase } = this.phase;
    const { items: lists, bases } = transferCost.inputs.of({ start, end, data: chunk.data });
    let packet;
    try {
      packet = this.codec.encodeItems(lists, bases, true);
    } catch (error) {
      this.#finish();
      return run.fallback.begin(error);
    }
    if (holdsSharedMemory(packet.data)) return this.#finish();
    this.#open = { start, numbers: packet.originals.numbers! };
    this.#send({
      kind: 'sample',
      phase,
      start,
      end,
      chunkEnd: chunk.end,
      items: packet.data,
      bases,
    });
    this.#began = performance.now();
  }

  isSampled(piece: Piece): boolean {
    return piece.start === this.#open?.start;
  }

  /** `hasChanged` says that the piece has changed state. It takes two positions to judge that. */
  end(piece: Piece, hasChanged: boolean): void {
    const ms = performance.now() - this.#began;
    const outline = outlineOfPiece(piece, this.#open!.numbers);
    this.#open = undefined;
    this.#send({ kind: 'expected', phase: this.phase.id, outline, ms });
    if (this.phase.run.settings.verify) this.#unverified.push(piece);
    this.#positions += piece.end - piece.start;
    if (!hasChanged || this.#positions > 1) this.#finish();
  }

  #finish(): void {
    this.#isOver = true;
    this.phase.run.preparation.isSampling = false;
    const { tracker, run, id: phase } = this.phase;
    const aheadMs = run.settings.verify ? Infinity : this.phase.aheadMs;
    const modules = tracker.gate!.state.record.summarise();
    this.#send({ kind: 'rehearsed', phase, aheadMs, modules });
  }

  #send(message: Rehearsal): void {
    this.messages.push(message);
    this.broadcast(message);
  }
}
