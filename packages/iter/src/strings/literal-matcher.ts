import { type Matcher, splitsPair } from './matcher.js';

/** The distance between the indices whose `resume` is remembered. */
const STRIDE = 128;

/** Matches a string of one character or more, and never half of a surrogate pair. */
export class LiteralMatcher implements Matcher {
  matchEnd = 0;
  readonly #text: string;
  readonly #literal: string;
  /** `resume` of each multiple of STRIDE, or 0 where it has not been needed. */
  #checkpoints: Uint32Array | undefined;

  constructor(text: string, literal: string) {
    this.#text = text;
    this.#literal = literal;
  }

  /**
   * Which occurrences of `'aa'` in a run of `a` are matches depends on where the run began. The
   * checkpoints let a thread walk such a run once, however many ranges it scans there.
   */
  resume(index: number): number {
    if (!this.#isStraddled(index)) return index;
    const checkpoints = (this.#checkpoints ??= new Uint32Array(
      Math.ceil(this.#text.length / STRIDE),
    ));
    const last = Math.floor(index / STRIDE);
    let known = last;
    while (checkpoints[known] === 0 && this.#isStraddled(known * STRIDE)) known--;
    let resumed = checkpoints[known] || known * STRIDE;
    while (known < last) {
      known++;
      checkpoints[known] = resumed = this.#advance(resumed, known * STRIDE);
    }
    return this.#advance(resumed, index);
  }

  find(from: number, limit: number): number {
    const text = this.#text;
    const literal = this.#literal;
    // indexOf takes no limit. A slice gives it one, and shares its characters with the text.
    const reach = limit + literal.length - 1;
    const offset = reach < text.length ? from : 0;
    const searched = reach < text.length ? text.slice(from, reach) : text;
    for (let found = from - offset; (found = searched.indexOf(literal, found)) >= 0; found++) {
      const start = offset + found;
      this.matchEnd = start + literal.length;
      if (!splitsPair(text, start) && !splitsPair(text, this.matchEnd)) return start;
    }
    return -1;
  }

  /** Whether an occurrence, be it a match or not, starts before `index` and ends after it. */
  #isStraddled(index: number): boolean {
    return this.find(Math.max(0, index - this.#literal.length + 1), index) >= 0;
  }

  /** Steps over the matches that start from `from` and before `to`. */
  #advance(from: number, to: number): number {
    while (from < to && this.find(from, to) >= 0) from = this.matchEnd;
    return Math.max(from, to);
  }
}
