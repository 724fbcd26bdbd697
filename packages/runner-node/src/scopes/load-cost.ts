import { packageOf } from './files.js';
import { listedScripts } from './scripts.js';

/** Reading and compiling a package's text, and running it slowly until V8 has optimised it. */
const MS_PER_CHARACTER = 1.5e-4;
/** Even a small package runs slowly on a new thread for about this long. */
const WARM_UP_MS = 150;

const costs = new WeakMap<object, Map<string | undefined, number>>();

/** About how long a new thread takes to import the packages of `urls`, and to warm them up. */
export function loadCostMs(urls: readonly string[]): number {
  const folders = new Set(urls.flatMap((url) => packageOf(url) ?? []));
  if (folders.size === 0) return 0;
  const byFolder = costsByFolder();
  return [...folders].reduce((ms, folder) => ms + (byFolder.get(folder) ?? 0), WARM_UP_MS);
}

function costsByFolder(): ReadonlyMap<string | undefined, number> {
  const scripts = listedScripts();
  let byFolder = costs.get(scripts);
  if (byFolder) return byFolder;
  costs.set(scripts, (byFolder = new Map<string | undefined, number>()));
  for (const { url, length } of scripts) {
    const folder = packageOf(url);
    byFolder.set(folder, (byFolder.get(folder) ?? 0) + length * MS_PER_CHARACTER);
  }
  return byFolder;
}
