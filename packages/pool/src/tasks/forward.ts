import { TransferError, type Capture, type Closures } from '@pariter/transfer';

/** A closure that one worker packed, on its way to another through the pool's thread. */
export function forward(closure: unknown, closures: Closures): Capture {
  // Classes and exports are known on every thread, but the closure's own functions are not known here.
  const { wire } = closures.capture([]);
  return {
    ready: undefined,
    wire: {
      ...wire,
      decode(data) {
        try {
          return wire.decode(data);
        } catch (cause) {
          throw new TransferError(
            'What a nested task gave holds a function or class that exists only on a worker. Return plain data.',
            { cause },
          );
        }
      },
    },
    local: () => [],
    packCostMs: () => 0,
    // Copied and not moved, since it may have to be offered again.
    pack: () => ({ data: closure, transfer: [] }),
  };
}
