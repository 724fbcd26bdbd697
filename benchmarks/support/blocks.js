/** A loop side that adds up `kernel(from, to)` over `size` items, whole or in blocks. */
export function sumInBlocks(size, kernel) {
  const inBlocks = (block) => () => {
    let total = 0;
    for (let from = 0; from < size; from += block) {
      total += kernel(from, Math.min(from + block, size));
    }
    return total;
  };
  return { variants: { whole: inBlocks(size), 'blocks of 16384': inBlocks(16_384) } };
}
