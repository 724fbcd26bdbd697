import type { Halt } from '../flow/stream.js';
import type { Piece } from '../thread/piece.js';

/** Where a phase's results go, on the calling thread. */
export interface Outlet {
  /** The accumulator that the caller's own blocks may run straight into, when it is their turn. */
  readonly total: unknown;
  /** For an outlet that someone reads at their own speed: the position that they have reached. */
  readonly consumed: number | undefined;
  /** Whether nobody wants further results. */
  readonly isClosed: boolean;
  /** Set by the phase, to hear of that. */
  onClose: (() => void) | undefined;
  /** Takes the next piece in the order of the merge. */
  accept(piece: Piece): void;
  /** No piece follows. */
  end(failure: Halt | undefined): void;
}
