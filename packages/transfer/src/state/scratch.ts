// What scratch space holds after a loop is what the last item to write it has left.
import { areAlike } from '../values/outline.js';
import type { Entry } from './access.js';
import type { Holder } from './holder.js';
import { UNSENT, type Write } from './writes.js';

/** A piece that has not changed a place has written the same value, or none. After so many it is none. */
const MOST_UNCHANGED = 3;

interface LastValue {
  /** After the last piece that changed it, and after the last piece of all. */
  changed: unknown;
  left: unknown;
  /** How many pieces lie between those. */
  unchanged: number;
}

/** Follows the values of scratch space through the pieces of all threads, in source order. */
export class ScratchValues {
  readonly #places = new Map<Holder, Map<unknown, LastValue>>();
  readonly #wholes = new Map<Holder, readonly Entry[]>();

  add({ holder, kind, entries }: Write<Holder>): void {
    if (kind === 'all') return void this.#wholes.set(holder, entries);
    const places = this.#places.get(holder) ?? new Map<unknown, LastValue>();
    this.#places.set(holder, places);
    for (const [key, left] of entries) {
      const last = places.get(key) ?? { changed: UNSENT, unchanged: 0 };
      // What a piece has left comes after what it has changed.
      const unchanged = kind === 'scratch' ? -1 : last.unchanged + 1;
      places.set(key, { changed: unchanged <= 0 ? left : last.changed, left, unchanged });
    }
  }

  /** The keys that a piece with these writes has not changed, and has left otherwise than the pieces before it. */
  unsureKeys({ holder, kind, entries }: Write<Holder>, all: readonly Write<Holder>[]): unknown[] {
    const changed = all.filter((write) => write.holder === holder && write.kind === 'scratch');
    const isUnsure = ([key, left]: Entry): boolean => {
      const before = this.#places.get(holder)?.get(key)?.changed ?? UNSENT;
      if (left === UNSENT || before === UNSENT || areAlike(before, left)) return false;
      return !changed.some((write) => write.entries.some(([each]) => each === key));
    };
    return kind === 'left' ? entries.filter(isUnsure).map(([key]) => key) : [];
  }

  /** Gives the calling thread's scratch space those values. */
  write(): void {
    for (const [holder, places] of this.#places) {
      const present = new Map(holder.entries());
      const entries = [...places].map(([key, { changed, left, unchanged }]): Entry => [
        key,
        unchanged > MOST_UNCHANGED ? changed : left,
      ]);
      holder.write(
        entries.filter(([key, value]) => value !== UNSENT && !areAlike(present.get(key), value)),
      );
    }
    for (const [holder, entries] of this.#wholes) holder.replace(entries);
  }
}
