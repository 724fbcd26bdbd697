import { checkLength } from '../../limits.js';
import type { ItemList } from '../../sinks/collect.js';
import type { ChunkCodec, Originals } from '../../thread/chunk-codec.js';
import { newPiece, type InputChunk, type Piece } from '../../thread/piece.js';
import type { SentPiece } from '../../thread/protocol.js';
import type { PhaseContext } from '../context.js';

/** A chunk that was sent to a worker with its items. */
export interface SentChunk {
  readonly chunk: InputChunk;
  readonly originals: Originals;
  /** Whether all chunks before it were done when it was sent. */
  readonly isSerial: boolean;
}

/** Brings what workers made of a phase's chunks to its tracker. */
export class PieceIntake {
  #itemsReceived = 0;

  constructor(
    private readonly phase: PhaseContext,
    private readonly codec: ChunkCodec,
  ) {}

  /** `from` is undefined for a chunk that the worker pulled itself. */
  accept(sent: SentPiece, from: SentChunk | undefined, threadIndex: number): void {
    const { tracker } = this.phase;
    const data = from?.chunk.data ?? tracker.input.data ?? [];
    // Once a worker has ended an unordered phase, no position would be run again.
    const canRedo = sent.halt === undefined || tracker.rules.isOrdered;
    const attempt = <T>(work: () => T): T | undefined => {
      try {
        return work();
      } catch (error) {
        return void this.leaveToCaller({ ...sent, data }, error, threadIndex, canRedo);
      }
    };
    const received = attempt(() => {
      const found = this.codec.decodePiece(
        sent,
        from?.originals ?? { lists: [] },
        !tracker.isClosed,
      );
      const stands = tracker.claims?.allows(found.changes, from?.isSerial ?? false) ?? true;
      if (!stands) tracker.gate?.stopForFallback();
      // A piece that ends the run has lowered the stop position, which only a gate takes back.
      const isKept = stands || (sent.halt && !tracker.gate) || found.piece.isSkipped;
      return isKept ? found : void tracker.giveBack(sent, data);
    });
    if (!received) return;
    const { piece, state } = received;
    const commit = (): void => {
      if (!attempt(() => (received.applyWrites(), true))) return;
      this.#checkRoom(piece);
      tracker.deliver(piece, threadIndex);
    };
    if (tracker.gate) tracker.gate.addSent(piece, data, state, commit);
    else commit();
  }

  /** Has the caller run a chunk whose items or results could not cross, or else fails it. */
  leaveToCaller(chunk: InputChunk, error: unknown, threadIndex: number, canRedo = true): void {
    const { tracker, run } = this.phase;
    try {
      if (!canRedo) throw error;
      run.fallback.begin(error);
      tracker.giveBack(chunk, chunk.data);
    } catch (value) {
      // It takes its place in source order, so that an earlier match or failure still decides.
      const piece = newPiece(chunk.start, chunk.end);
      piece.halt = { kind: 'threw', value };
      tracker.deliver(piece, threadIndex);
    }
  }

  /** Lists that wait for their turn in the merge fill the heap as the result itself would. */
  #checkRoom({ acc }: Piece): void {
    if (!this.phase.segment.sink.isList || this.phase.tracker.isGated || !acc) return;
    checkLength((this.#itemsReceived += (acc as ItemList).items.length));
  }
}
