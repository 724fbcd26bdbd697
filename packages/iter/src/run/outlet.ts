import type { Halt } from '../flow/stream.js';
import type { Piece } from '../thread/piece.js';

/** Where a phase's results go, on the calling thread. */
export interface Outlet {
  /** The accumulator that the caller's own blocks may run straight into, when it is their turn. */
  readonly total: unknown;
  /** For an outlet that someone reads at their own speed: how many positions they have read. */
  readonly consumed: number | undefined;
  /** Whether nobody wants further results. */
  readonly isClosed: boolean;
  /** Calls `listener` when that comes about. An outlet that never closes has no such method. */
  onClose?(listener: () => void): void;
  /** Takes the next piece in the order of the merge. */
  accept(piece: Piece): void;
  /** No piece follows. */
  end(failure: Halt | undefined): void;
}
