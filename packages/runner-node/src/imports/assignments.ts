// What a script's text shows of its variables, without a parser. It may see too much.
import { readText, toPath } from '../scopes/files.js';
import { urlOfFunction } from '../scopes/reader.js';

/** The text of the script that a function was written in. */
export const textOf = (fn: object): string => readText(toPath(urlOfFunction(fn) ?? '') ?? '') ?? '';

const ADDS = /\+\+|--|[-+|]=|=\s*(?:true\b|Math\.m|([\w$]+)\s*[-+])/g;
const NAME_BEFORE = /(?<![\w$.])([\w$]+)\s*$/;
const NAME_AFTER = /^\s*([\w$]+)/;
/** What stands before a count whose value is used. */
const TAKES_VALUE = /(?:[=(:+]|\$\{|\breturn)\s*$/;
const LONGEST_NAME = 48;

/** Those of `names` that a text counts or adds to, each with whether it `givesIds`. */
export function addedTo(text: string, names: readonly string[]): Map<string, boolean> {
  const [wanted, added] = [new Set(names), new Map<string, boolean>()];
  for (const { 0: operator, 1: operand, index } of text.matchAll(ADDS)) {
    const before = text.slice(Math.max(index - LONGEST_NAME, 0), index);
    const postfix = NAME_BEFORE.exec(before);
    const isPrefix = /^(\+\+|--)$/.test(operator) && !wanted.has(postfix?.[1] ?? '');
    const name = (
      isPrefix ? NAME_AFTER.exec(text.slice(index + 2, index + LONGEST_NAME)) : postfix
    )?.[1];
    if (name === undefined || !wanted.has(name) || (operand ?? name) !== name) continue;
    const isId =
      operator === '++' && TAKES_VALUE.test(isPrefix ? before : before.slice(0, postfix!.index));
    added.set(name, isId && added.get(name) !== false);
  }
  return added;
}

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
        : /(\+\+|--)\s*$/.test(before)
    )
      return true;
  }
  return new RegExp(
    `[(;\\n]\\s*[[{][^=;\\n]{0,80}\\b${word}\\b[^=;\\n]{0,80}[\\]}]\\s*=[^=>]`,
  ).test(text);
}
