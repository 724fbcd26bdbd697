import type { Wire } from '@pariter/transfer';
import type { Encoded } from './protocol.js';

/** Keeps messages in order while one of them waits for the modules that its packets need. */
export class Inbox<Message> {
  readonly #queue: { message: Message; packets: Encoded[]; isWaiting: boolean }[] = [];
  readonly #wake: () => void;
  readonly #fail: (error: unknown) => void;

  constructor(wake: () => void, fail: (error: unknown) => void) {
    this.#wake = wake;
    this.#fail = fail;
  }

  push(message: Message, packets: Encoded[]): void {
    this.#queue.push({ message, packets, isWaiting: false });
  }

  /** The next message, if there is one and it can be decoded now. */
  next(wire: Wire): Message | undefined {
    const head = this.#queue[0];
    if (!head || head.isWaiting) return undefined;
    const loading = prepareAll(wire, head.packets.splice(0));
    if (!loading) return this.#queue.shift()?.message;
    head.isWaiting = true;
    loading.then(() => {
      head.isWaiting = false;
      this.#wake();
    }, this.#fail);
    return undefined;
  }
}

/** Loads what the packets need. Gives undefined if that is nothing. */
export function prepareAll(wire: Wire, packets: readonly Encoded[]): Promise<unknown> | undefined {
  const loading = packets.flatMap((packet) => (packet !== undefined && wire.prepare(packet)) || []);
  return loading.length > 0 ? Promise.all(loading) : undefined;
}
