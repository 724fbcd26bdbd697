import { sourceOf } from './reflect.js';

/** Longer than any compiler writes, with its comments. */
const LONGEST = 400;
const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
const ARROW = /^\(\)=>([^{]+)$/;
/** Vite catches the error of an export that is not initialised yet. */
const BODY = /^(?:\(\)=>|[\w$ ]+\(\))\{(?:try\{)?return\b ?([^;}]+);?(?:\}catch\{)?\}+$/;
const PLACE = /^([\w$]+)(?:\.[\w$]+|\[(?:"[^"]*"|'[^']*')\])*(?:\[([\w$]+)\])?$/;

/** What a getter reads, if it is of the kind that compilers write for an export. */
export interface ExportBinding {
  readonly variable: string;
  /** Whether it is `variable[key]`, as a helper writes that copies every member of another object. */
  readonly isForwarded: boolean;
}

/** Reads a getter's text. Any but a binding may load a module, count its calls or warn. */
export function bindingOf(getter: object): ExportBinding | undefined {
  const source = sourceOf(getter);
  if (source.length > LONGEST) return undefined;
  const text = source
    .replace(COMMENT, ' ')
    .replace(/\s+/g, ' ')
    .replace(/ ?([^\w$ ]) ?/g, '$1');
  const result = (ARROW.exec(text) ?? BODY.exec(text))?.[1]!.replace(/^\((.*)\)$/, '$1');
  const [, variable, key] = PLACE.exec(result ?? '') ?? [];
  if (variable === undefined || variable === 'this') return undefined;
  return { variable, isForwarded: key !== undefined };
}

/** Whether a getter only reads a variable, or a member of one that it names. */
export const isBinding = (getter: object): boolean => bindingOf(getter)?.isForwarded === false;
