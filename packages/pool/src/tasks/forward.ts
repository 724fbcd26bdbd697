import type { Capture } from '@pariter/transfer';

/** A closure that one worker packed, on its way to another through the pool's thread. */
export function forward(closure: unknown, parent: Capture): Capture {
  return {
    ready: undefined,
    wire: parent.wire,
    local: () => [],
    packCostMs: () => 0,
    // Copied and not moved, since it may have to be offered again.
    pack: () => ({ data: closure, transfer: [] }),
  };
}
