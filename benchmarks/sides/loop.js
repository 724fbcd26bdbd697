/** The plain loop, whole and in blocks: V8 can run one long call at half the speed of short ones. */
export function loopSide(workload, source) {
  const { kernel, start, merge, failed, allocate } = workload;
  const { size } = source;
  const inBlocks = (block) => () => {
    const input = allocate?.(source) ?? source;
    let state = start(input);
    for (let from = 0; from < size && !failed?.(state); from += block) {
      state = kernel(input, from, Math.min(from + block, size), state);
    }
    return merge([state]);
  };
  const variants = { whole: inBlocks(size) };
  for (const block of [1024, 65_536].filter((block) => block < size)) {
    variants[`blocks of ${block}`] = inBlocks(block);
  }
  if (workload.presized) variants.presized = () => workload.presized(source);
  return { variants };
}
