import { ExportIndex } from '../scopes/exports.js';
import { entryExportsOf } from '../scopes/modules.js';

/** One for each package, since a value that several export is indexed under the first alone. */
const indexes = new Map<string, ExportIndex>();

/** Whether the package in `folder` exports one of these values, wherever that was made. */
export function exportsAny(folder: string, values: readonly object[]): boolean {
  const index = indexes.get(folder) ?? new ExportIndex();
  indexes.set(folder, index);
  for (const [url, exports] of entryExportsOf(folder))
    if (!index.has(url)) index.add('import', url, exports);
  return values.some((value) => index.get(value));
}
