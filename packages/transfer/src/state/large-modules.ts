import { isObject, tagOf } from '../reflect.js';
import { ABSENT } from './access.js';
import type { Change, Delta, Holder } from './holder.js';
import { readerOfUses, type Uses } from './text.js';

const isEmpty = (value: unknown): boolean => value === ABSENT || (value ?? null) === null;

/**
 * Judges changes to modules of whose state only a part is found. Taking that part out for a trial, or
 * copying it to the caller, could leave it at odds with the rest. So all of it stays on its thread, and the
 * only question is whether a change adds up or switches something.
 */
export class LargeModules {
  readonly #usesOf: (key: unknown) => Uses;

  /** @param texts - Those of the functions that the callbacks lead to. */
  constructor(texts: readonly string[]) {
    const usesOf = readerOfUses(texts);
    this.#usesOf = (key) => usesOf(typeof key === 'string' ? key : '');
  }

  /** False only for a list's new length, and for a primitive that replaces another in a field or an entry. */
  isLikeCache({ holder, changes }: Delta, { key, before, after }: Change): boolean {
    if (holder.access.shape === 'list') return key !== 'length';
    if (key === 'lastIndex' && tagOf(holder.target) === 'RegExp') return true;
    // Such a flag says that a value has been made.
    if (typeof after === 'boolean' && changes.some((other) => isEmpty(other.before))) return true;
    return [before, after].some((value) => isEmpty(value) || isObject(value));
  }

  /** Whether a change can do without a trial: it is to a list that is read, or to a value that is set afresh. */
  isLikeScratch(holder: Holder, { key, after }: Change): boolean {
    if (holder.access.shape === 'list') return this.#usesOf(holder.origin.step).reads > 0;
    // Settings are kept there, and code that changes one for a while puts it back.
    if (holder.access.hasEntries || (typeof holder.target === 'function' && !holder.access.isSlow))
      return false;
    return this.#usesOf(key).assignments > (typeof after === 'number' ? 0 : 1);
  }

  /** Whether a count is read as well as raised, as one that gives out ids is. */
  isLikeId({ access }: Holder, { key, after }: Change): boolean {
    return access.shape === 'fields' && typeof after === 'number' && this.#usesOf(key).reads > 0;
  }
}
