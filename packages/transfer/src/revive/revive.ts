import type { PackedCallbacks } from '../bundle.js';
import type { Modules } from '../platform.js';
import type { SetUpRunner } from '../set-up.js';
import type { Evaluate, Revive, Revived } from '../types.js';
import type { ReviveCache } from './part-builder.js';
import { Compiler } from './compile.js';
import { Receiver } from './receiver.js';
import { Reuse } from './reuse.js';

export interface ReviveOptions {
  readonly evaluate: Evaluate;
  /** Without it, callbacks can refer to globals and to the library only. */
  readonly modules?: Modules | undefined;
  readonly setUp?: SetUpRunner | undefined;
}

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
    callbacks(data) {
      const packed = data as PackedCallbacks;
      const receiver = new Receiver(cache, options.evaluate);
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

export function createReviveCache({ evaluate, modules, setUp }: ReviveOptions): ReviveCache {
  const compiler = new Compiler(evaluate);
  let read: unknown;
  const readCell = () => (read ??= evaluate('({ read() { return this.value; } }).read', 'cell'));
  return { compiler, reuse: new Reuse(compiler), modules, setUp, readCell };
}
