import { standIns, type MakeStandIn } from '@pariter/transfer';
import { getterOf, type Holder } from '../resources/per-thread.js';
import { CallerCalls } from './caller-calls.js';
import type { WorkerServices } from './services.js';

/** This worker's values of `perThread`, by id. */
const holders = new Map<string, Holder>();

/** The stand-ins of one job, task or set-up on its worker. */
export class HostedStandIns {
  /** Present once it has a function of `onCaller`. */
  calls: CallerCalls | undefined;

  /** @param onBacklog - Called when its calls begin to wait. The promise ends with the wait. */
  constructor(
    private readonly id: number,
    private readonly services: Pick<WorkerServices, 'channel' | 'remoteCall'>,
    private readonly onBacklog: (backlog: Promise<void>) => void = () => {},
  ) {}

  readonly make: MakeStandIn = (standIn, wire) => {
    const { channel, remoteCall } = this.services;
    const { kind, id, functions } = standIn;
    if (kind === 'perThread') {
      if (!holders.has(id)) holders.set(id, {});
      // The value and its teardown outlive this work, and may hold its `onCaller` functions.
      const onInit = (): void => this.calls && channel.post({ kind: 'keep', id: this.id });
      return getterOf(holders.get(id)!, functions, { id, onInit });
    }
    this.calls ??= new CallerCalls(this.id, remoteCall(), channel.sharesMemory, this.onBacklog);
    const call = (...args: unknown[]): Promise<unknown> => this.calls!.call(id, args, wire);
    standIns.set(call, standIn);
    return call;
  };
}
