import type { PackedCallbacks } from '../bundle.js';
import { isRefusal } from '../errors.js';
import type { Revive, Revived } from '../types.js';
import { createReviveCache, type ReviveOptions } from './cache.js';
import { checkSettings, checksOf } from './checks.js';
import { reviveImported } from './imported.js';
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
  const revive: Revive = {
    callbacks(data, makeStandIn) {
      const packed = data as PackedCallbacks;
      const host = packed.imports && options.host!();
      const receiver = new Receiver(cache, options.evaluate, makeStandIn, host);
      if (host) return reviveImported(options, host, receiver, packed);
      const open = (): Revived => ({
        functions: receiver.open(packed),
        wire: receiver.wire,
        checks: checksOf(options, receiver, packed),
        checkSettings: () => checkSettings(options, receiver, packed),
        release: () => receiver.release(),
      });
      return receiver.load(packed.bundle)?.then(open) ?? open();
    },
    async answer(question, makeStandIn) {
      if ('survey' in question) return options.host!().survey(question.survey);
      try {
        return (await revive.callbacks(question.trial, makeStandIn)).release?.();
      } catch (error) {
        if (isRefusal(error)) return error.message;
        throw error;
      }
    },
    encodeThrown: (thrown) => new Receiver(cache, options.evaluate).wire.encodeThrown(thrown),
  };
  return revive;
}
