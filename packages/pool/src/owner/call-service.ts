import { originalOf, TransferError, type Capture, type Packet } from '@pariter/transfer';
import { transfer as moving } from 'comlink';
import type { AsyncSnapshot } from '../platform.js';
import type { CallAnswer, CallRequest } from '../protocol.js';

/** The job, task or set-up that a call comes from. */
interface Client {
  readonly capture: Capture;
  /** The async context of the call that started it. */
  readonly context: AsyncSnapshot | undefined;
  answers?: Int32Array | undefined;
  isOpen: boolean;
  /** Whether a value that outlives it may hold its functions. */
  isKept: boolean;
}

/** Runs the `onCaller` functions that one worker calls. */
export class CallService {
  readonly #clients = new Map<number, Client>();

  /** @param within - Runs such a function, so that the work it starts does not wait for a worker. */
  constructor(
    private readonly within: (call: () => Promise<unknown>) => Promise<unknown>,
    private readonly ping: () => Promise<void>,
  ) {}

  open(id: number, capture: Capture, context: AsyncSnapshot | undefined): void {
    this.#clients.set(id, { capture, context, isOpen: true, isKept: false });
  }

  keep(id: number): void {
    const client = this.#clients.get(id);
    if (client) client.isKept = true;
  }

  /** No further call of this work is wanted. */
  close(id: number): void {
    const client = this.#clients.get(id);
    if (!client) return;
    client.isOpen = false;
    const forget = (): void => void (client.isKept || this.#clients.delete(id));
    // Word that it must be kept may be on its way.
    if (client.capture.callsCaller) void this.ping().then(forget);
    else forget();
  }

  async call({ id, fn, args, answers }: CallRequest): Promise<CallAnswer | undefined> {
    const client = this.#clients.get(id);
    if (!client) return undefined;
    client.answers ??= answers;
    const { wire } = client.capture;
    const answer = (ok: boolean, { data, transfer }: Packet) =>
      moving({ ok, body: data }, transfer);
    try {
      const loading = wire.prepare(args);
      if (loading) await loading;
      if (!client.isOpen && !client.isKept) return undefined;
      const original = originalOf(fn) as ((...args: unknown[]) => Promise<unknown>) | undefined;
      if (!original)
        throw new TransferError('The onCaller function no longer exists on its thread.');
      const run = () => this.within(() => original(...(wire.decode(args) as unknown[])));
      const result = await (client.context ? client.context(run) : run());
      return answer(true, wire.encode(result, { place: 'the result of an onCaller function' }));
    } catch (error) {
      return answer(false, wire.encodeThrown(error));
    } finally {
      if (client.answers) {
        Atomics.add(client.answers, 0, 1);
        Atomics.notify(client.answers, 0);
      }
    }
  }
}
