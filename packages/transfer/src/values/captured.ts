import { TransferError } from '../errors.js';
import type { Wire } from '../types.js';
import { forEachPart } from './changes.js';

/** References to captured objects count up from here, clear of any to items. */
const FIRST_REF = 2 ** 40;
const FIRST_CONSTANT = 2 ** 41;

/** Objects of which every thread has its own, under one number. */
export interface KnownObjects {
  numberOf(object: object): number | undefined;
  /** Throws a `TransferError` if this thread has none. */
  at(number: number): object;
}

/** A run's captured objects, as one thread has them. Each has the same number on every thread. */
export class CapturedObjects {
  /** Those that modules keep, where the run watches modules that it does not import. */
  constants: KnownObjects | undefined;
  #objects: (object | undefined)[] | undefined;
  #numbers: Map<object, number> | undefined;

  /**
   * On the calling thread: takes the objects of a packet for one worker, with their ids in it. The
   * first packet numbers them. Gives the id for each number, or -1 for an object that has gone since.
   */
  number(objects: object[], ids: readonly number[]): Int32Array {
    if (!this.#objects) return ((this.#objects = objects), Int32Array.from(ids));
    const found = new Int32Array(this.#objects.length).fill(-1);
    objects.forEach((object, at) => {
      const number = this.#numberOf(object);
      if (number !== undefined) found[number] = ids[at]!;
    });
    return found;
  }

  /** On a worker: takes its copies by their ids, and what `number` gave. */
  adopt(copies: readonly (object | undefined)[], ids: Int32Array): void {
    this.#objects = Array.from(ids, (id) => copies[id]);
  }

  /** Gives a wire on which they can cross by number. */
  extend(wire: Wire): Wire {
    return {
      ...wire,
      encode: (value, options) => {
        // The first is only the list of the others.
        if (!options.keepsCaptured || ((this.#objects?.length ?? 0) < 2 && !this.constants))
          return wire.encode(value, options);
        const get = (object: object): number | undefined =>
          this.#refOf(object) ?? options.refs?.get(object);
        const { onObject } = options;
        return wire.encode(value, {
          ...options,
          refs: { get, has: (object) => get(object) !== undefined },
          onObject: onObject && ((object, id) => this.#refOf(object) ?? onObject(object, id)),
        });
      },
      decode: (data, resolve, onObject, reached) => {
        const resolveRef = (ref: number): unknown => {
          if (ref >= FIRST_CONSTANT) return this.constants!.at(ref - FIRST_CONSTANT);
          return ref < FIRST_REF ? resolve!(ref) : this.#reach(this.#at(ref - FIRST_REF), reached);
        };
        return wire.decode(data, resolveRef, onObject);
      },
    };
  }

  #refOf(object: object): number | undefined {
    const number = this.#numberOf(object);
    if (number !== undefined) return FIRST_REF + number;
    const constant = this.constants?.numberOf(object);
    return constant === undefined ? undefined : FIRST_CONSTANT + constant;
  }

  /** Adds an object, and the captured ones inside it, to `reached`. */
  #reach(root: object, reached: Set<object> | undefined): object {
    const queue = !reached || reached.has(root) ? [] : [root];
    reached?.add(root);
    for (const object of queue) {
      forEachPart(object, (part) => {
        if (reached!.has(part) || this.#numberOf(part) === undefined) return;
        reached!.add(part);
        queue.push(part);
      });
    }
    return root;
  }

  #at(number: number): object {
    const object = this.#objects?.[number];
    if (object) return object;
    throw new TransferError(
      'An item holds an object that has been taken out of the captured data since the run began.',
    );
  }

  #numberOf(object: object): number | undefined {
    if (!this.#objects) return undefined;
    if (!this.#numbers) {
      const numbers = (this.#numbers = new Map<object, number>());
      this.#objects.forEach((each, number) => each && numbers.set(each, number));
    }
    return this.#numbers.get(object);
  }
}
