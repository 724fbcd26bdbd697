// Where a longer match starts depends on all the matches before it, and a RegExp may look any way
// around it. So the calling thread searches, as the pipeline reads, and threads share what follows.

/** One character of the pattern: by itself, escaped, a property or a class without a class inside. */
const ONE_CHARACTER = /^([^\\^$|()[.]|\\[^bBck1-9]|\\[pP]\{[\w=]+\}|\[(\\.|[^\\\]])*\]|\.)$/u;
/** Without the `u` flag these match half of a surrogate pair. */
const MATCHES_HALVES = /^(\.|\[\^)|\\[DSWu]|[\ud800-\uffff]/;

/** Whether the RegExp matches whole single characters, whatever stands around them. */
export function isCharacterClass({ source, flags }: RegExp): boolean {
  if (/[vy]/.test(flags) || !ONE_CHARACTER.test(source)) return false;
  return flags.includes('u') || !(MATCHES_HALVES.test(source) || /\\[pP]/.test(source));
}

/** As `text.matchAll`, with or without the `g` flag, and from the start. */
export function* matchesOf(
  text: string,
  source: string,
  flags: string,
): Generator<RegExpExecArray> {
  yield* text.matchAll(new RegExp(source, `${flags.replace('g', '')}g`));
}

/** A field runs from `from` to `to`, and its separator on to `next`. */
export interface Field {
  readonly from: number;
  readonly to: number;
  readonly next: number;
  /** What the separator's groups captured. */
  readonly groups: readonly string[];
}

/** The fields that `text.split` finds. An empty match separates only in the middle of a field. */
export function* fieldsOf(text: string, source: string, flags: string): Generator<Field> {
  let from = 0;
  for (const match of matchesOf(text, source, flags.replace('y', ''))) {
    const [to, next] = [match.index, match.index + match[0].length];
    if (text === '') return;
    if (next === from || to === text.length) continue;
    yield { from, to, next, groups: match.slice(1) };
    from = next;
  }
  yield { from, to: text.length, next: text.length, groups: [] };
}
