// The inspector names a script by a number. Only the debugger knows its file, and first hashes every
// script there is. A helper is most often in a file that the caller imports, so that is tried first.
import type { ScriptPosition } from '@pariter/transfer';
import { asLoaded, packageOf, toPath } from './files.js';

const RELATIVE_IMPORT = /(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"'\n?#]+)["']/g;
const LINE_END = /\r\n?|[\n\u2028\u2029]/g;
/** Reading more than this would take as long as the debugger. */
const MOST_FILES = 24;
const MOST_BYTES = 2 ** 18;

/**
 * The URL of the one file that has `source` at `position`, among those that the application's
 * scripts at `urls` import by relative paths, directly or not.
 */
export function findNearby(
  source: string,
  position: ScriptPosition,
  urls: Iterable<string>,
): string | undefined {
  const { dirname, resolve } = process.getBuiltinModule('node:path');
  const paths = new Set([...urls].flatMap((url) => (!packageOf(url) && toPath(url)) || []));
  const matches = new Set<string>();
  let bytes = 0;
  for (const path of paths) {
    const file = paths.size <= MOST_FILES ? readSmall(path, MOST_BYTES - bytes) : undefined;
    if (file === undefined) return undefined;
    bytes += file.text.length;
    if (standsAt(file.text, source, position)) matches.add(file.path);
    for (const [, specifier] of file.text.matchAll(RELATIVE_IMPORT))
      paths.add(resolve(dirname(file.path), specifier!));
  }
  const [only] = matches;
  if (matches.size !== 1 || packageOf(only!)) return undefined;
  return process.getBuiltinModule('node:url').pathToFileURL(only!).href;
}

/** A file's real path and text. The text is empty if there is none, and undefined is for too much. */
function readSmall(path: string, mostBytes: number): { path: string; text: string } | undefined {
  const { readFileSync, statSync } = process.getBuiltinModule('node:fs');
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile())
      return /\.[cm]?js$/.test(path) ? { path, text: '' } : readSmall(`${path}.js`, mostBytes);
    if (stats.size > mostBytes) return undefined;
    return { path: asLoaded(path), text: readFileSync(path, 'utf8') };
  } catch {
    return { path, text: '' };
  }
}

/** Whether `text` has `source` around the position, as the engine places a function. */
function standsAt(text: string, source: string, { line, column }: ScriptPosition): boolean {
  const lineEnd = line === 0 ? undefined : [...text.matchAll(LINE_END)][line - 1];
  if (line > 0 && !lineEnd) return false;
  const offset = (lineEnd ? lineEnd.index + lineEnd[0].length : 0) + column;
  if (text.slice(offset - column, offset).search(LINE_END) >= 0) return false;
  const start = text.lastIndexOf(source, offset);
  return start >= 0 && offset < start + source.length;
}
