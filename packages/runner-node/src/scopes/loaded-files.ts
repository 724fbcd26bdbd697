import { isMainRealm } from './evaluate.js';
import { requireFrom, toPath } from './files.js';
import { countModules } from './module-status.js';

/**
 * Gives a test of whether this thread still has no files but those of `scripts`. It asks only Node's
 * loaders, so it always fails once something else has run a file, as test runners do.
 */
export function watchFiles(scripts: readonly { url: string; isModule: boolean }[]): () => boolean {
  const { cache } = requireFrom(process.execPath);
  const imported = new Set(scripts.flatMap(({ url, isModule }) => (isModule && toPath(url)) || []));
  const isOfLoader = (path: string | undefined): boolean =>
    path === undefined || path === process.execPath || path in cache || imported.has(path);
  if (!isMainRealm() || !scripts.every(({ url }) => isOfLoader(toPath(url)))) return () => false;
  // A file that is required anew leaves the count as it was, but comes last.
  const read = (): unknown[] => {
    const required = Object.values(cache);
    return [countModules(), required.length, required.at(-1)];
  };
  const before = read();
  return () => read().every((value, at) => value === before[at]);
}
