import type { Wire } from '@pariter/transfer';

/** The number by which a queue's handle crosses threads. It arrives as that thread's own. */
export const HANDLE_REF = -1;

/** What generated code may ask of its thread, for one run. */
export class ThreadContext {
  /** The `found` lists of the queue blocks that are running on this thread. */
  readonly openQueues: unknown[][] = [];
  /** The blocks that wait for a promise. None rejects. */
  readonly pendingBlocks = new Set<Promise<void>>();
  readonly #wire: () => Wire;
  #handle: object | undefined;

  constructor(
    public refusesObjectKeys: boolean,
    wire: () => Wire,
  ) {
    this.#wire = wire;
  }

  /** The handle of `dynQueue`. */
  get handle(): object {
    return (this.#handle ??= {
      enqueue: (value: unknown): void => {
        const found = this.openQueues.at(-1);
        if (found) return void found.push(value);
        throw new Error(
          'enqueue was called after its iteration was over. Call it from a callback of the ' +
            'dynQueue pipeline, before any step that waits for items in order, such as chunks or zip.',
        );
      },
    });
  }

  /** A deep copy, just as another thread would get it. */
  clone(value: unknown): unknown {
    const wire = this.#wire();
    const { data, transfer } = wire.encode(value, { place: 'a cloned value' });
    return wire.decode(structuredClone(data, { transfer }));
  }
}
