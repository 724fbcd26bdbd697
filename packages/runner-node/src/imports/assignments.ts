// What a script's text shows of its variables, without a parser. It may see too much.
import { readText, toPath } from '../scopes/files.js';
import { urlOfScript } from '../scopes/scripts.js';

export const textOf = (script: string): string =>
  readText(toPath(urlOfScript(script) ?? '') ?? '') ?? '';

const ADDS = /\+\+|--|[-+|]=|=\s*(?:true\b|Math\.m|([\w$]+)\s*[-+])/g;
const NAME_BEFORE = /(?<=(?<![\w$.])([\w$]+)(\s*))/y;
const NAME_AFTER = /\s*([\w$]+)/y;
/** What stands before a count whose value is used. */
const TAKES_VALUE = /(?<=(?:[=(:+]|\$\{|\breturn)\s*)/y;
/** A symbol is unique whatever its description, so a count there orders nothing. */
const DESCRIBES_SYMBOL = /(?<=\bSymbol\([^()\n;]{0,60})/y;

const added = new Map<string, Map<string, boolean>>();

/** The names that a script counts or adds to, each with whether it `givesIds`. */
export function addedTo(script: string): ReadonlyMap<string, boolean> {
  if (added.has(script)) return added.get(script)!;
  const [text, names] = [textOf(script), new Map<string, boolean>()];
  const matchAt = (pattern: RegExp, at: number) => ((pattern.lastIndex = at), pattern.exec(text));
  const note = (name: string, isCount: boolean, start: number): void => {
    if (isCount && matchAt(DESCRIBES_SYMBOL, start)) return;
    const isId = isCount && matchAt(TAKES_VALUE, start) !== null;
    names.set(name, isId && names.get(name) !== false);
  };
  for (const { 0: operator, 1: operand, index } of text.matchAll(ADDS)) {
    const [, before, space = ''] = matchAt(NAME_BEFORE, index) ?? [];
    if (before !== undefined && (operand ?? before) === before)
      note(before, operator === '++', index - space.length - before.length);
    const after = operator === '++' || operator === '--' ? matchAt(NAME_AFTER, index + 2) : null;
    if (after) note(after[1]!, operator === '++', index);
  }
  added.set(script, names);
  return names;
}
