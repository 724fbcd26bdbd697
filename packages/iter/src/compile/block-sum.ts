/** Changing this changes the last bits of users' sums. The SIMD compiler has the same number. */
export const SUM_BLOCK = 1024;

/**
 * A sum or product whose rounding does not depend on how the work was cut. Positions fall into
 * fixed blocks; each block is totalled from left to right, and so are the blocks.
 */
export interface BlockSum {
  /** The values of single positions, for a chunk that starts in the middle of a block. */
  head: number[];
  /** Whether a block has started, so that `open` is in use. */
  aligned: boolean;
  /** The total so far of the last block. */
  open: number;
  /** The totals of the finished blocks. The run's own total folds them into `closed` instead. */
  blocks: number[] | undefined;
  closed: number;
  /** Replaces `closed` where blocks come in no order: addends that hold the sum without rounding. */
  exact: number[] | undefined;
  /** The total of the items that are bigints. */
  big: bigint | undefined;
  isProduct: boolean;
}

/** Finishes the open block, if there is one, and starts the next. */
export function closeBlock(acc: BlockSum): void {
  const identity = acc.isProduct ? 1 : 0;
  // A block that changes nothing need not cross, and after a filter most are such.
  if (acc.aligned && acc.open !== identity) addBlock(acc, acc.open);
  acc.aligned = true;
  acc.open = identity;
}

/** Adds the total of a finished block. */
export function addBlock(acc: BlockSum, total: number): void {
  if (acc.blocks) acc.blocks.push(total);
  else if (acc.isProduct) acc.closed *= total;
  else if (acc.exact && Number.isFinite(total)) acc.closed += addExactly(acc.exact, total);
  else acc.closed += total;
}

/**
 * Adds `value` to addends that do not overlap, smallest first (Shewchuk's expansion sum). Gives 0,
 * or the infinity that the sum overflowed to.
 */
function addExactly(addends: number[], value: number): number {
  let kept = 0;
  for (const addend of addends) {
    const rounded = value + addend;
    if (!Number.isFinite(rounded)) return rounded;
    const share = rounded - value;
    const lost = value - (rounded - share) + (addend - share);
    if (lost !== 0) addends[kept++] = lost;
    value = rounded;
  }
  addends.length = kept;
  addends.push(value);
  return 0;
}

/** The float nearest to the sum of such addends. */
export function roundExact(addends: readonly number[]): number {
  let sum = 0;
  for (let index = addends.length - 1; index >= 0; index--) {
    const addend = addends[index] ?? 0;
    const rounded = sum + addend;
    const lost = addend - (rounded - sum);
    sum = rounded;
    if (lost === 0) continue;
    // If `lost` is exactly half a unit, the smaller addends decide which way the tie goes.
    const pushedFurther = Math.sign(addends[index - 1] ?? 0) === Math.sign(lost);
    return pushedFurther && sum + lost * 2 - sum === lost * 2 ? sum + lost * 2 : sum;
  }
  return sum;
}
