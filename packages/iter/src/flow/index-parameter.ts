// Which callbacks get their index. The text is read without the parser, since a pipeline's plan
// depends on the answer, and a browser may not have loaded the parser yet.
import { withoutProbes, type AnyFunction } from '@pariter/transfer';
import { currentPlatform } from '../platform.js';

/** Whether `fn`, which is given `arity` arguments anyway, should get the item's index after them. */
export function takesIndex(fn: AnyFunction, arity: number): boolean {
  if (fn.length <= arity) return false;
  const isInline = fn.name === '';
  if (isInline && !('prototype' in fn) && isArrow(fn)) return true;
  let answer = answers.get(fn);
  if (answer?.arity !== arity) {
    const use = useOfParameter(withoutProbes(Function.prototype.toString.call(fn)), arity);
    const isWanted = use === 'index' || (isInline && use === 'other');
    const takes = isWanted && !currentPlatform().closures.isFromPackage(fn);
    answers.set(fn, (answer = { arity, takes }));
  }
  return answer.takes;
}

const answers = new WeakMap<object, { arity: number; takes: boolean }>();

const isArrow = (fn: AnyFunction): boolean =>
  !/^(async )?function\b/.test(Function.prototype.toString.call(fn));

const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"/g;
const INDEX_NAME = /^(idx|index|position|pos|ordinal|[a-z]+(Index|Idx))$/;
const ARITHMETIC = String.raw`[-+*/%^]|[<>]=?|(?<![&|])[&|](?![&|])`;

/**
 * What a function does with its parameter at `position`. `optional` if it copes with `undefined`,
 * or treats it as an object; `index` if it computes with it, or has named it for that.
 */
function useOfParameter(source: string, position: number): 'index' | 'optional' | 'other' {
  const text = source.replace(COMMENTS_AND_STRINGS, '""');
  const { names, end } = parametersOf(text);
  const name = names[position];
  if (!name || !/^[\w$]+$/.test(name)) return 'optional';
  const it = String.raw`(?<![\w$]|[^.]\.)${name.replaceAll('$', '\\$')}(?![\w$])`;
  const body = text.slice(end).replaceAll('=>', ' to ');
  const has = (...patterns: string[]): boolean => new RegExp(patterns.join('|')).test(body);
  const isOptional = has(
    String.raw`${it}\s*(\?|\|\||&&|=(?!=)|[!=]==?\s*(undefined|null|void 0)|\.(?!to[A-Z])|\()`,
    String.raw`(typeof\s+|!|\.\.\.|(undefined|null|void 0)\s*[!=]==?\s*)${it}`,
    String.raw`if\s*\(\s*${it}\s*\)`,
  );
  const isComputed = has(
    String.raw`${it}\s*(${ARITHMETIC}|[!=]==?\s*\d|\.to[A-Z])`,
    String.raw`(${ARITHMETIC})\s*${it}`,
    String.raw`([\w$\])]\[|\$\{)\s*${it}\s*[\]}]`,
  );
  // A minifier gives one-letter names to anything, so those count only where a number would do.
  const isObject = has(
    String.raw`${it}\s*(\??\.(?!to[A-Z]|\d)|\(|\|\|\s*[{["])`,
    String.raw`(typeof\s+|\.\.\.)${it}`,
  );
  const isNamed = INDEX_NAME.test(name) || (/^[ij]$/.test(name) && !isObject);
  if (isNamed && !has(String.raw`${it}\s*(\?\?|=(?!=)|[!=]==?\s*(undefined|null|void 0))`)) {
    return 'index';
  }
  return isOptional ? 'optional' : isComputed ? 'index' : 'other';
}

/** The text of each parameter, and where the list ends. */
function parametersOf(text: string): { names: string[]; end: number } {
  const names = [''];
  let end = text.indexOf('(') + 1;
  for (let depth = 0; end < text.length; end++) {
    const char = text[end]!;
    if ('([{'.includes(char)) depth++;
    else if (')]}'.includes(char) && depth-- === 0) break;
    if (char === ',' && depth === 0) names.push('');
    else names[names.length - 1] += char;
  }
  return { names: names.map((name) => name.trim()), end };
}
