import type { PackedCallbacks } from '../bundle.js';
import type { Revive, Revived } from '../types.js';
import { createReviveCache, type ReviveOptions } from './cache.js';
import { Receiver } from './receiver.js';

/**
 * Makes the receiving side of closures for one thread. It needs no parser.
 *
 * @example
 * const revive = createRevive({ evaluate });
 * const { functions } = await revive.callbacks(packet.data);
 */
export function createRevive(options: ReviveOptions): Revive {
  const cache = createReviveCache(options);
  return {
    callbacks(data, makeStandIn) {
      const packed = data as PackedCallbacks;
      const receiver = new Receiver(cache, options.evaluate, makeStandIn);
      const open = (): Revived => ({
        functions: receiver.open(packed),
        wire: receiver.wire,
        release: () => receiver.release(),
      });
      return receiver.load(packed.bundle)?.then(open) ?? open();
    },
    encodeThrown: (thrown) => new Receiver(cache, options.evaluate).wire.encodeThrown(thrown),
  };
}
