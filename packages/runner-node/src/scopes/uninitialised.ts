import type { ScriptPosition } from '@pariter/transfer';
import { evaluateIn } from './debugger.js';
import { readText, toPath } from './files.js';
import { locate } from './scripts.js';

/** The variables that turned out to be undefined, by script and name. Asking takes the debugger. */
const initialised = new Set<string>();
const MOST_REMEMBERED = 10_000;

/** Node 20 shows a variable whose declaration has not run as undefined, where later ones throw. */
export function isUninitialised(fn: object, position: ScriptPosition, name: string): boolean {
  const key = `${position.script} ${name}`;
  if (parseInt(process.versions.v8) >= 12 || initialised.has(key)) return false;
  const test = `(() => { try { ${name}; } catch { return true; } })()`;
  if (hasInitialiser(position, name) && evaluateIn(fn, test) === true) return true;
  if (initialised.size > MOST_REMEMBERED) initialised.clear();
  initialised.add(key);
  return false;
}

/** Most variables that are undefined are parameters, or were declared with no value. */
function hasInitialiser(position: ScriptPosition, name: string): boolean {
  const path = toPath(locate(position)?.url ?? '');
  const escaped = name.replaceAll('$', '\\$');
  const declaration = new RegExp(`(const|let)\\s+${escaped}\\s*(:[^=;]+)?=|class\\s+${escaped}\\b`);
  return declaration.test((path && readText(path)) ?? '');
}
