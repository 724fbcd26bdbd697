import type { ScriptPosition } from '@pariter/transfer';
import { readText, requireFrom, toPath } from './files.js';
import { locate } from './scripts.js';

/** What makes the code after it strict, or shows that a loader has compiled the file. */
const MAY_BE_STRICT = /['"]use strict['"]|\bclass\b[^;()]*\{|^\s*(?:import|export)\s/m;

/** By path: the first line that may be strict. */
const firstStrictLines = new Map<string, number>();

/** True only if a position is in a CommonJS file, with nothing before it that could make it strict. */
export function isSloppy(position: ScriptPosition): boolean {
  const path = toPath(locate(position)?.url ?? '');
  if (path === undefined || !/\.c?js$/.test(path)) return false;
  if (!(path in requireFrom(process.execPath).cache)) return false;
  if (!firstStrictLines.has(path)) {
    const text = readText(path) ?? 'export ';
    const at = text.search(MAY_BE_STRICT);
    const isModule = /^\s*export\s/m.test(text);
    firstStrictLines.set(
      path,
      isModule ? 0 : at < 0 ? Infinity : text.slice(0, at).split('\n').length - 1,
    );
  }
  return position.line < firstStrictLines.get(path)!;
}
