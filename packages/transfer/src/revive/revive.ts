import type { Shipment } from '../bundle.js';
import type { Modules } from '../platform.js';
import type { Evaluate, Revive, Revived } from '../types.js';
import type { Workshop } from './assembly.js';
import { Compiler } from './compile.js';
import { Receiver } from './receiver.js';
import { Reuse } from './reuse.js';

export interface ReviveOptions {
  readonly evaluate: Evaluate;
  /** Without it, callbacks can refer to globals and to the library only. */
  readonly modules?: Modules | undefined;
}

/**
 * Makes the receiving side of closures for one thread. It needs no parser.
 *
 * @example
 * const revive = createRevive({ evaluate });
 * const { functions } = await revive.callbacks(packet.data);
 */
export function createRevive(options: ReviveOptions): Revive {
  const workshop = createWorkshop(options);
  return {
    callbacks(data) {
      const shipment = data as Shipment;
      const receiver = new Receiver(workshop, options.evaluate);
      const open = (): Revived => ({
        functions: receiver.open(shipment),
        wire: receiver.wire,
        release: () => receiver.release(),
      });
      return receiver.load(shipment.bundle)?.then(open) ?? open();
    },
    encodeThrown: (thrown) => new Receiver(workshop, options.evaluate).wire.encodeThrown(thrown),
  };
}

export function createWorkshop({ evaluate, modules }: ReviveOptions): Workshop {
  const compiler = new Compiler(evaluate);
  let read: unknown;
  const readCell = () => (read ??= evaluate('({ read() { return this.value; } }).read', 'cell'));
  return { compiler, reuse: new Reuse(compiler), modules, readCell };
}
