import pLimit, { type LimitFunction } from 'p-limit';
import type { Halt } from '../flow/stream.js';

/** The results of the calls before the first that rejected. */
export interface Awaited {
  readonly values: unknown[];
  readonly halt: Halt | undefined;
}

const DROPPED = Symbol('dropped');

/** One awaited step on one thread. All of the thread's blocks share its limit. */
export class Awaiter {
  readonly #limit: LimitFunction;

  constructor(concurrency: number) {
    this.#limit = pLimit(concurrency);
  }

  /**
   * Awaits `call` on each item. Calls that have not started are dropped after a rejection, or once
   * `isStopped`; in that case the whole answer is undefined.
   */
  async each(
    items: readonly unknown[],
    call: (item: unknown, index: number) => unknown,
    isStopped: () => boolean,
  ): Promise<Awaited | undefined> {
    let failure = undefined as { index: number; halt: Halt } | undefined;
    const isDropping = (): boolean => failure !== undefined || isStopped();
    const attempt = async (item: unknown, index: number): Promise<unknown> => {
      if (isDropping()) return DROPPED;
      try {
        return await call(item, index);
      } catch (value) {
        if (!failure || index < failure.index) failure = { index, halt: { kind: 'threw', value } };
        return DROPPED;
      }
    };
    const attempts = items.map((item, index) => this.#limit(attempt, item, index));
    const values = [];
    for (const pending of attempts) {
      const value = await pending;
      if (value !== DROPPED) values.push(value);
      else return failure?.index === values.length ? { values, halt: failure.halt } : undefined;
    }
    return { values, halt: undefined };
  }
}
