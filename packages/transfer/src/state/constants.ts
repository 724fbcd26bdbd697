import { TransferError } from '../errors.js';
import type { KnownObjects } from '../values/captured.js';
import { outlineOf } from '../values/outline.js';
import type { Holder, Origin } from './holder.js';
import type { DataWalk } from './walk.js';

const CONTENTS = 2 ** 16;

/**
 * The objects that watched modules held when a run began, such as the members of an enum. Every thread
 * has its own. A number is a hash of the path to one, and of what that holds.
 */
export class ModuleConstants implements KnownObjects {
  readonly #numbers = new Map<object, number | undefined>();
  #byPath: Map<number, object> | undefined;

  /** `isReplaced` tells the places in which threads may have different objects. */
  constructor(
    private readonly walk: DataWalk,
    private readonly isReplaced: (origin: Origin) => boolean,
  ) {}

  /** Whether an item or a result has held one. */
  get isUsed(): boolean {
    return [...this.#numbers.values()].some((number) => number !== undefined);
  }

  numberOf(object: object): number | undefined {
    const holder = this.#holderOf(object);
    if (holder && !this.#numbers.has(object)) {
      const number = hashOf(holder.path) * CONTENTS + (hashOf(outlineOf(object)) % CONTENTS);
      this.#numbers.set(object, this.#isFixed(holder) ? number : undefined);
    }
    return holder && this.#numbers.get(object);
  }

  at(number: number): object {
    this.#byPath ??= new Map(
      [...this.walk.values].flatMap((object) => {
        const holder = this.#holderOf(object);
        return holder ? [[hashOf(holder.path), object]] : [];
      }),
    );
    const object = this.#byPath.get(Math.floor(number / CONTENTS));
    if (object && this.numberOf(object) === number) return object;
    throw new TransferError(
      'An item or a result holds an object that a package keeps, and the package has no such object on another thread. Use a key of that object instead.',
    );
  }

  #holderOf(object: object): Holder | undefined {
    const holder = typeof object === 'object' ? this.walk.holdersOf(object)[0] : undefined;
    return holder?.origin.isOfModule && !holder.origin.addedTo ? holder : undefined;
  }

  #isFixed({ origin }: Holder): boolean {
    return !this.isReplaced(origin) && (!origin.parent || this.#isFixed(origin.parent));
  }
}

function hashOf(words: readonly unknown[]): number {
  const text = words.join('\0');
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
