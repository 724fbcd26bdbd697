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
  /** For elements: whether some are added, and whether some are taken out. */
  isFed?: boolean;
  isDrained?: boolean;
  /** For elements: those of their keys that are always given such a value, or `ELEMENTS` for themselves. */
  seeded?: Set<string>;
}

/** The key for elements, whichever they are. No property that is written as `a.b` has it. */
export const ELEMENTS = '*';

export class Ledger {
  private readonly holders = new Map<object, Map<string, Entry>>();

  /** Stands for the variable of an object that no variable leads to. */
  root(object: object): Entry {
    return this.entry(this.entry(object, ELEMENTS), '');
  }

  entry(object: object, key: string): Entry {
    // What is written through one view may be read through another.
    const holder = ArrayBuffer.isView(object) ? object.buffer : object;
    let siblings = this.holders.get(holder);
    if (!siblings) this.holders.set(holder, (siblings = new Map<string, Entry>()));
    let entry = siblings.get(key);
    if (!entry) {
      entry = { siblings, key, isRead: false, isEntered: false, isTested: false, isReset: false };
      siblings.set(key, entry);
    }
    return entry;
  }
}

/**
 * Whether a helper's write looks like state of its own, which each thread can keep for itself: a memo
 * table, a value made on first use, scratch space. The others exist to be seen from outside, or carry
 * something from one item to the next. `chain` leads from a variable to what is written, and
 * `accumulator` is its last key if the new value builds on the old.
 */
export function isPrivateState(chain: readonly Entry[], accumulator: string | undefined): boolean {
  const entry = chain.at(-1)!;
  const overlapping = [...entry.siblings.values()].filter(
    (other) => other === entry || entry.key === ELEMENTS || other.key === ELEMENTS,
  );
  const isRead =
    overlapping.some((other) => other.isRead || other.isEntered) ||
    chain.some((outer) => outer.isRead);
  const isReset = [...overlapping, ...chain].some((other) => other.isReset);
  // A stack is scratch space, but a queue that is only drained hands each element out once.
  if (entry.isDrained && !isReset) return entry.isFed === true;
  if (isReset) return isRead || overlapping.some((other) => other.isTested);
  return isRead && (accumulator === undefined || entry.seeded?.has(accumulator) === true);
}
