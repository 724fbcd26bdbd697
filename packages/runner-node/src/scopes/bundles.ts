import type { ScriptPosition } from '@pariter/transfer';
import { readText, toPath } from './files.js';
import { locate } from './scripts.js';

/** What bundlers leave in their output, unless it is minified. */
const MARK =
  /__(webpack|nccwpck)_require__|__commonJS|getDefaultExportFromCjs|^\/\/.*node_modules\//m;
/** Minified code has longer lines than this, on average. */
const LONG_LINE = 200;

const verdicts = new Map<string, boolean>();

/** Whether the file of a position looks like a bundler's output. It serves advice, and decides nothing. */
export function isInBundle(position: ScriptPosition): boolean {
  const path = toPath(locate(position)?.url ?? '');
  if (!path) return false;
  if (!verdicts.has(path)) {
    const text = (readText(path) ?? '').replace(/^\/\/# sourceMappingURL=.*/m, '');
    verdicts.set(path, MARK.test(text) || text.length > LONG_LINE * text.split('\n').length);
  }
  return verdicts.get(path)!;
}
