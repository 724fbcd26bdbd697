import type { Analysis, Mention } from '../analysis/types.js';
import type { FunctionCode } from '../bundle.js';
import type { ScriptPosition } from '../platform.js';
import type { CaptureCache, FunctionText } from './cache.js';

/** How the code declares a free variable. A global is not declared at all. */
export type Declaration = 'global' | 'constant' | 'cell' | 'uninitialised';

const UNKNOWN = { file: 'callback', line: 0, column: 0 };

/** Writes a function's {@link FunctionCode}. `declarations` go with the variables of its analysis. */
export function codeOf(
  cache: CaptureCache,
  text: FunctionText,
  declarations: readonly Declaration[],
  isStrict: () => boolean,
  position: ScriptPosition | undefined,
): FunctionCode {
  // Asking for the mode throws an exception, and the place settles it anyway.
  const where = position ? `${position.script}:${position.line}:${position.column}` : isStrict();
  const key = `${where} ${declarations.join()}`;
  return (
    text.codes.get(key) ??
    text.codes.set(key, {
      ...write(text.analysis!, declarations, isStrict()),
      ...place(cache, text, position),
    })
  );
}

function write(
  { variables, textParts, shape }: Analysis,
  declarations: readonly Declaration[],
  isStrict: boolean,
): Pick<FunctionCode, 'head' | 'body' | 'names' | 'tail'> {
  const named = (...kinds: Declaration[]): string[] =>
    variables.filter((_, i) => kinds.includes(declarations[i]!)).map((v) => v.identifier);
  const cells = named('cell');
  const native = variables.find((v, i) => v.name === 'import' && declarations[i] === 'global');
  const early = shape
    ? [shape.parent, ...shape.keys.map((key) => key.identifier), shape.setters].filter(Boolean)
    : [];
  const expression = textParts
    .map((part) =>
      typeof part === 'string'
        ? part
        : part.identifier === native?.identifier
          ? 'import'
          : mention(part, cells),
    )
    .join('');
  // The generator is never resumed this far, so reading such a variable throws as it does here.
  const rest = named('uninitialised').map((identifier) => `;yield;let ${identifier}`);
  const names = named('constant', 'cell');
  return {
    // Each use of a `const` would be checked for whether it is initialised.
    head: `(function*(${early.join()}){${isStrict ? '"use strict";' : ''}var[${names.join()}]=yield(`,
    body: `${expression}\n)`,
    names,
    tail: `${rest.join('')}})`,
  };
}

function mention({ identifier, role }: Mention, cells: readonly string[]): string {
  if (!cells.includes(identifier)) return identifier;
  const value = `${identifier}.value`;
  // A call through the cell would make it the receiver, and `(0, cell.value)` could join the line
  // before in code without semicolons.
  if (role === 'callee') return `${identifier}.read()`;
  return role === 'shorthand' ? `${identifier}:${value}` : value;
}

function place(
  cache: CaptureCache,
  { source, analysis }: FunctionText,
  position: ScriptPosition | undefined,
) {
  const location = position && cache.reader.locate?.(position);
  if (!location) return UNKNOWN;
  const { anchor } = analysis!;
  const lines = source.slice(0, anchor).split('\n').length - 1;
  return {
    file: location.file,
    line: Math.max(location.line - lines, 0),
    column: lines > 0 ? 0 : Math.max(location.column - anchor, 0),
  };
}
