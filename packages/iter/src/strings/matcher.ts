/** Finds a pattern in one text, from left to right and without overlaps. */
export interface Matcher {
  /** Where the match that `find` last gave ends. */
  readonly matchEnd: number;
  /** The first index from `index` on that a search from the start of the text does not step over. */
  resume(index: number): number;
  /**
   * The index of the first match that starts from `from` and before `limit`, or -1. The search stops
   * at `limit`, so that the many ranges within one long token do not each read to its end.
   */
  find(from: number, limit: number): number;
}

/** Whether `index` lies between the halves of a surrogate pair. */
export function splitsPair(text: string, index: number): boolean {
  return (
    index > 0 &&
    index < text.length &&
    (text.charCodeAt(index) & 0xfc00) === 0xdc00 &&
    (text.charCodeAt(index - 1) & 0xfc00) === 0xd800
  );
}

/** `index`, or the next one if it would split a character. */
function charBoundary(text: string, index: number): number {
  return splitsPair(text, index) ? index + 1 : index;
}

/** Matches the single characters whose code points `accepts` is truthy for. */
export class CharMatcher implements Matcher {
  matchEnd = 0;
  readonly #text: string;
  readonly #accepts: (codePoint: number) => unknown;

  constructor(text: string, accepts: (codePoint: number) => unknown) {
    this.#text = text;
    this.#accepts = accepts;
  }

  resume(index: number): number {
    return charBoundary(this.#text, index);
  }

  find(from: number, limit: number): number {
    const text = this.#text;
    const accepts = this.#accepts;
    for (let index = from; index < limit;) {
      const codePoint = text.codePointAt(index)!;
      const next = index + (codePoint > 0xffff ? 2 : 1);
      if (accepts(codePoint)) {
        this.matchEnd = next;
        return index;
      }
      index = next;
    }
    return -1;
  }
}
