/** The entries whose names contain one of the `wanted` texts, or all if none is given. */
export const choose = (entries, wanted) =>
  entries.filter(({ name }) => wanted.length === 0 || wanted.some((part) => name.includes(part)));
