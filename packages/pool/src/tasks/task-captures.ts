import { TransferError, type AnyFunction, type Capture, type Closures } from '@pariter/transfer';
import type { Threading } from '../owner/threading.js';

const constant = new WeakSet<Capture>();

/** Whether many tasks share this capture, so that a worker should keep its closure. */
export const isConstant = (capture: Capture): boolean => constant.has(capture);

/** Captures the closures of tasks. One that captures nothing is captured only once. */
export class TaskCaptures {
  readonly #closures: Closures;
  readonly #known = new WeakMap<object, { arity: number; capture: Capture }>();

  /** @param staysOnCaller - Whether the pool has no workers, so that no doubt about them matters. */
  constructor(
    closures: Closures,
    private readonly staysOnCaller: () => boolean,
    private readonly threading: () => Threading,
  ) {
    this.#closures = closures;
  }

  of(fn: AnyFunction, method: string, arity: number): Capture {
    const key = this.#closures.constantKey?.(fn);
    const known = key && this.#known.get(key);
    if (known?.arity === arity) return known.capture;
    const capture = this.#closures.capture([{ fn, method, arity }], {
      mayStay: this.staysOnCaller(),
    });
    if (key && capture.ready === undefined) {
      this.#known.set(key, { arity, capture });
      constant.add(capture);
    }
    return capture;
  }

  /** A closure that one worker packed, on its way to another through the pool's thread. */
  forward(closure: unknown): Capture {
    // Classes and exports are known on every thread, but the closure's own functions are not known here.
    const { wire } = this.#closures.capture([]);
    const plain = this.threading().plainWire();
    return {
      ready: undefined,
      wire: {
        ...wire,
        // The worker has another graph than this wire, so only built-in classes can go to it.
        encode: plain.encode,
        encodeThrown: plain.encodeThrown,
        decode(data) {
          try {
            return wire.decode(data);
          } catch (cause) {
            throw new TransferError(
              'The result of a nested task holds a function or class that exists only on a worker. Return plain data.',
              { cause },
            );
          }
        },
      },
      local: () => [],
      packCostMs: () => 0,
      // Copied and not moved, since it may have to be offered again.
      pack: () => ({ data: closure, transfer: [] }),
    };
  }
}
