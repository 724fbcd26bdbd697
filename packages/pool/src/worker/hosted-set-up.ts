import { CaptureError, type MakeStandIn, type Revive } from '@pariter/transfer';
import type { PackedSetUp, SetUpFailure } from '../protocol.js';
import type { PoolChannel } from './pool-channel.js';

// On the global object, since a module that a worker imports has a second copy of pariter.
const TEXTS = Symbol.for('pariter.setUps');
const texts = (): Set<string> => ((globalThis as { [TEXTS]?: Set<string> })[TEXTS] ??= new Set());

/** Whether this worker's pool has sent it a set-up function with this text. */
export const hasSetUp = (text: string): boolean => texts().has(text);

/** Runs the functions of `everyThread` on a worker, in order, while its jobs and tasks wait. */
export class HostedSetUp {
  /** Once it is set, the worker is not like the calling thread, and must run nothing. */
  failure: CaptureError | undefined;
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly revive: Revive,
    private readonly channel: PoolChannel,
  ) {}

  run({ closure, text }: PackedSetUp, standIns: MakeStandIn): Promise<SetUpFailure | undefined> {
    texts().add(text);
    const resume = this.channel.pause();
    return (this.#last = this.#last.then(() => this.#attempt(closure, standIns)).finally(resume));
  }

  async #attempt(closure: unknown, standIns: MakeStandIn): Promise<SetUpFailure | undefined> {
    let revived;
    try {
      revived = await this.revive.callbacks(closure, standIns);
      await revived.functions[0]!();
      return undefined;
    } catch (cause) {
      const reason = (cause as Partial<Error> | null)?.message ?? String(cause);
      this.failure ??= new CaptureError(
        `The set-up given to everyThread() failed on a worker: ${reason}`,
        { cause },
      );
      const { data, transfer } = (revived?.wire ?? this.revive).encodeThrown(cause);
      return { thrown: structuredClone(data, { transfer }) };
    }
  }
}
