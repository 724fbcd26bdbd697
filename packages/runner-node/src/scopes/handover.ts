import { handoverOf, Lru, type StackFrame } from '@pariter/transfer';
import { readText, toPath } from './files.js';

const LINE_END = /\r\n?|[\n\u2028\u2029]/;
const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
const CALL = /^using\s*(?:<[^(]*>)?\(\s*/;
const FUNCTION = /^(async\b\s*)?(function\b|(\([^()]*\)(\s*:[^=]*)?|[\w$]+)\s*=>)/;
/** Enough for the start of the call. */
const LOOKAHEAD = 1000;
const MOST_PLACES = 256;

/** What `using` is given at a place: a function that is written out there, or any other expression. */
type Argument = 'written out' | 'passed on' | 'no call of using';

const argumentsByPlace = new Lru<string, Argument>(MOST_PLACES);

/**
 * The URL of the module that `fn` was written in, if it stands in a call of `using`. One that was only
 * passed on to that call may come from any file.
 */
export function moduleOf(fn: object): string | undefined {
  for (const frame of handoverOf(fn)?.frames ?? []) {
    const { file, line, column } = frame;
    const place = `${file}:${line}:${column}`;
    const argument = argumentsByPlace.get(place) ?? argumentsByPlace.set(place, argumentAt(frame));
    if (argument === 'passed on') return undefined;
    if (argument === 'no call of using') continue;
    return file.startsWith('file:')
      ? file
      : process.getBuiltinModule('node:url').pathToFileURL(file).href;
  }
  return undefined;
}

function argumentAt({ file, line, column }: StackFrame): Argument {
  const path = toPath(file);
  const lines =
    (path &&
      readText(path)
        ?.replace(/^\uFEFF/, '')
        .split(LINE_END)) ||
    [];
  const rest = lines.slice(line - 1).join('\n');
  const text = rest.slice(column - 1, column + LOOKAHEAD).replace(COMMENT, ' ');
  if (!CALL.test(text)) return 'no call of using';
  return FUNCTION.test(text.replace(CALL, '')) ? 'written out' : 'passed on';
}
