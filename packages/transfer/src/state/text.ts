// What a text shows of its variables, without a parser. It may see too much.

const WORD = /[A-Za-z_$#][\w$]*/g;
const OPERATOR =
  /(?:[-+*/%&|^?]|\*\*|&&|\|\||\?\?|<<|>>>?)?(?<![=!]|[^<]<|[^>]>)=(?![=>])|\+\+|--/g;
const NAME_BEFORE = /(?<=(\b(?:const|let|var)\s+)?(?<![\w$.])([\w$]+)\s*)/y;
const NAME_AFTER = /\s*([\w$]+)/y;
const PATTERN_BEFORE = /(?<=[({,;\n]\s*[[{]([^=;\n]{0,160})[\]}]\s*)/y;
const LOOP_VARIABLE = /\bfor\s*\(\s*([\w$]+)\s+(?:in|of)\b/g;

/** Gives a function that tries a sticky pattern at a position of the text. */
const matcherOf = (text: string) => (pattern: RegExp, at: number) => (
  (pattern.lastIndex = at),
  pattern.exec(text)
);

export const wordsIn = (text: string): Set<string> => new Set(text.match(WORD));

/** The variables that a text may assign to anywhere but in their declarations. */
export function assignedIn(text: string): Set<string> {
  const names = new Set(Array.from(text.matchAll(LOOP_VARIABLE), ([, name]) => name!));
  const matchAt = matcherOf(text);
  for (const { 0: operator, index } of text.matchAll(OPERATOR)) {
    const [, declaration, name] = matchAt(NAME_BEFORE, index) ?? [];
    if (name !== undefined && !declaration) names.add(name);
    if (!operator.endsWith('=')) names.add(matchAt(NAME_AFTER, index + 2)?.[1] ?? '');
    else if (name === undefined)
      for (const word of wordsIn(matchAt(PATTERN_BEFORE, index)?.[1] ?? '')) names.add(word);
  }
  return names;
}

/** How often texts use a variable, or a property of that name. Statements that only add to it do not count. */
export interface Uses {
  reads: number;
  assignments: number;
}

const STARTS_STATEMENT = /(?<=(?:[;{}),\n]|&&|\belse)\s*(\+\+|--)?[\w$.]*)/y;
const ADDS = /\s*(?:[-+]=|(?:\+\+|--)\s*[;,}\n]|\.push\()/y;
const ASSIGNS = /\s*=(?![=>])/y;

/** Gives a function that tells the uses of any name in these texts. */
export function readerOfUses(texts: readonly string[]): (name: string) => Uses {
  const known = new Map<string, Uses>();
  return (name) => known.get(name) ?? known.set(name, usesOf(texts, name)).get(name)!;
}

function usesOf(texts: readonly string[], name: string): Uses {
  const uses = { reads: 0, assignments: 0 };
  for (const text of texts.filter((each) => name !== '' && each.includes(name))) {
    const matchAt = matcherOf(text);
    for (const { 0: word, index } of text.matchAll(WORD)) {
      if (word !== name) continue;
      const [start, end] = [matchAt(STARTS_STATEMENT, index), index + name.length];
      if (matchAt(ASSIGNS, end)) uses.assignments++;
      else if (!start || !(start[1] ?? matchAt(ADDS, end))) uses.reads++;
    }
  }
  return uses;
}
