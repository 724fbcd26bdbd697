const WORDS = `account basket cache channel column customer draft entry event filter folder image
invoice label layout member message order page payment price profile queue record report request
route schedule session status summary table task ticket token update user value widget`.split(
  /\s+/,
);

export const capitalize = (word) => word[0].toUpperCase() + word.slice(1);

/** A seeded source of numbers and words. */
export function createRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  function int(min, max) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return min + Math.floor((state / 2 ** 32) * (max - min + 1));
  }
  const pick = (choices) => choices[int(0, choices.length - 1)];
  const word = () => pick(WORDS);
  /** Between `min` and `max` texts from `make(index)`, joined. */
  const some = (min, max, make, separator = '\n') =>
    Array.from({ length: int(min, max) }, (_, at) => make(at)).join(separator);
  return {
    int,
    pick,
    word,
    some,
    name: () => word() + capitalize(word()),
    color: () => `#${int(0, 0xffffff).toString(16).padStart(6, '0')}`,
    sentence: () => `${capitalize(some(5, 14, word, ' '))}.`,
  };
}
