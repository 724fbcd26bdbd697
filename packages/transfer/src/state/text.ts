// What a text shows of its variables, without a parser. It may see too much.

const WORD = /[A-Za-z_$#][\w$]*/g;
const LONGEST_NAME = 48;

export const wordsIn = (text: string): Set<string> => new Set(text.match(WORD));

/** Whether a text may assign to a variable anywhere but in its declaration. */
export function mayAssign(text: string, name: string): boolean {
  const word = name.replaceAll('$', '\\$');
  const uses = new RegExp(
    `${word}(?<![\\w$.]${word})(?![\\w$])\\s*([-+*/%&|^?<>]*=(?![=>])|\\+\\+|--)?`,
    'g',
  );
  for (const { 1: operator, index } of text.matchAll(uses)) {
    const before = text.slice(Math.max(index - LONGEST_NAME, 0), index);
    if (
      operator
        ? !/\b(?:const|let|var)\s+$/.test(before) && !/^[<>]=$/.test(operator)
        : /(\+\+|--|\bfor\s*\()\s*$/.test(before)
    )
      return true;
  }
  return new RegExp(
    `[({,;\\n]\\s*[[{][^=;\\n]{0,80}\\b${word}\\b[^=;\\n]{0,80}[\\]}]\\s*=[^=>]`,
  ).test(text);
}
