/** What a run's functions do to one variable, one property, or an object's elements as a whole. */
export interface AccessRecord {
  /** The entries of the same object. */
  readonly siblings: Map<string, AccessRecord>;
  readonly key: string;
  /** Its value is used. */
  isRead: boolean;
  /** Something inside its value is used. */
  isEntered: boolean;
  /** Only its presence or size is asked for. */
  isTested: boolean;
  /** Something gives it a value that does not build on the one before. */
  isReset: boolean;
  /** Whether its first write, in the order of the texts, starts afresh and follows no use of it. */
  isSetFirst?: boolean;
  /** For elements, or for a variable that is still empty: whether some are added, and whether some are taken out. */
  isFed?: boolean;
  isDrained?: boolean;
  /** For elements: those of their keys that are always given such a value, or `ELEMENTS` for themselves. */
  seeded?: Set<string>;
}

/** The key for elements, whichever they are. No property that is written as `a.b` has it. */
export const ELEMENTS = '*';

export class AccessLog {
  private readonly holders = new Map<object, Map<string, AccessRecord>>();

  /** Stands for the variable of an object that no variable leads to. */
  root(object: object): AccessRecord {
    return this.record(this.record(object, ELEMENTS), '');
  }

  record(object: object, key: string): AccessRecord {
    // What is written through one view may be read through another.
    const holder = ArrayBuffer.isView(object) ? object.buffer : object;
    let siblings = this.holders.get(holder);
    if (!siblings) this.holders.set(holder, (siblings = new Map<string, AccessRecord>()));
    let record = siblings.get(key);
    if (!record) {
      record = { siblings, key, isRead: false, isEntered: false, isTested: false, isReset: false };
      siblings.set(key, record);
    }
    return record;
  }
}

/**
 * Whether a helper's write looks like state of its own, which each thread can keep for itself: a memo
 * table, a value made on first use, scratch space. The others exist to be seen from outside, or carry
 * something from one item to the next. `chain` leads from a variable to what is written, and
 * `accumulator` is its last key if the new value builds on the old.
 */
export function isPrivateState(
  chain: readonly AccessRecord[],
  accumulator: string | undefined,
): boolean {
  const record = chain.at(-1)!;
  const overlapping = [...record.siblings.values()].filter(
    (other) => other === record || record.key === ELEMENTS || other.key === ELEMENTS,
  );
  const isRead =
    overlapping.some((other) => other.isRead || other.isEntered) ||
    chain.some((outer) => outer.isRead);
  const isReset = [...overlapping, ...chain].some((other) => other.isReset);
  // A stack is scratch space, but a queue that is only drained hands each element out once.
  if (record.isDrained && !isReset) return record.isFed === true;
  if (isReset) return isRead || overlapping.some((other) => other.isTested);
  return isRead && (accumulator === undefined || record.seeded?.has(accumulator) === true);
}
