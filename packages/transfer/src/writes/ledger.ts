/** What a run's functions do to one variable, one property, or an object's elements as a whole. */
export interface Entry {
  /** The entries of the same object. */
  readonly siblings: Map<string, Entry>;
  readonly key: string;
  /** Its value is used. */
  isRead: boolean;
  /** Something inside its value is used. */
  isEntered: boolean;
  /** Only its presence or size is asked for. */
  isTested: boolean;
  /** Something gives it a value that does not build on the one before. */
  isReset: boolean;
}

/** The key for elements, whichever they are. No property that is written as `a.b` has it. */
export const ELEMENTS = '*';

export class Ledger {
  private readonly holders = new Map<object, Map<string, Entry>>();

  /** Stands for the variable of an object that no variable leads to. */
  root(object: object): Entry {
    return this.entry(this.entry(object, ELEMENTS), '');
  }

  entry(holder: object, key: string): Entry {
    const siblings = this.holders.get(holder) ?? new Map<string, Entry>();
    this.holders.set(holder, siblings);
    const blank = { isRead: false, isEntered: false, isTested: false, isReset: false };
    const entry = siblings.get(key) ?? { siblings, key, ...blank };
    siblings.set(key, entry);
    return entry;
  }
}

/**
 * Whether a helper's write looks like state of its own, which each thread can keep for itself: a memo
 * table, a value made on first use, scratch space. The others exist to be seen from outside, or carry
 * something from one item to the next. `chain` leads from a variable to what is written.
 */
export function isPrivateState(chain: readonly Entry[], buildsOnItself: boolean): boolean {
  const entry = chain.at(-1)!;
  const overlapping = [...entry.siblings.values()].filter(
    (other) => other === entry || entry.key === ELEMENTS || other.key === ELEMENTS,
  );
  const isRead =
    overlapping.some((other) => other.isRead || other.isEntered) ||
    chain.some((outer) => outer.isRead);
  const isReset = [...overlapping, ...chain].some((other) => other.isReset);
  if (isReset) return isRead || overlapping.some((other) => other.isTested);
  return isRead && !(buildsOnItself && entry.key !== ELEMENTS);
}
