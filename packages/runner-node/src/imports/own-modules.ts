import { packageOf, toPath } from '../scopes/files.js';

/**
 * Whether a script is the program's own: it is in no installed package, or in one of `homes`.
 * Undefined for one that is not the program's at all, but Node's, or pariter's in `ownFolder`.
 */
export function isOwnModule(
  url: string,
  homes: readonly string[],
  ownFolder?: string,
): boolean | undefined {
  const path = toPath(url);
  if (path === undefined || (ownFolder !== undefined && path.startsWith(ownFolder)))
    return undefined;
  const folder = packageOf(path);
  return folder === undefined || homes.includes(folder);
}
