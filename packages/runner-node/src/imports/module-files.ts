// The files that Node's own loaders have run on this thread, as a worker's would. It needs no debugger.
import { isMainRealm } from '../scopes/evaluate.js';
import { isLoadable, requireFrom, toPath } from '../scopes/files.js';
import { isYetToRun, moduleUrls, namespaceOf } from '../scopes/module-status.js';
import { scopeReader } from '../scopes/reader.js';
import { currentScripts } from '../scopes/scripts.js';
import type { ModuleFile } from './listing.js';

const files = new Map<string, ModuleFile>();
const sizes = new Map<string, number>();

/** The file of a script, if it has run to its end, and a worker may load it. */
export function fileAt(url: string): ModuleFile | undefined {
  if (files.has(url)) return files.get(url);
  const path = toPath(url);
  if (path === undefined || !isMainRealm() || !isLoadable(path)) return undefined;
  const required = requireFrom(process.execPath).cache[path];
  const { isModuleNamespaceObject } = process.getBuiltinModule('node:util').types;
  if (required && !isModuleNamespaceObject(required.exports)) {
    if (required.loaded && !isEmpty(required.exports))
      files.set(url, { id: path, isModule: false });
  } else if (importedUrls().includes(url) && !isYetToRun(url) && !isEmpty(namespaceOf(url)))
    files.set(url, { id: url, isModule: true });
  return files.get(url);
}

/** A module that exports nothing is loaded for what it does, as a program's command line is. */
function isEmpty(exports: unknown): boolean {
  if (typeof exports !== 'object' || exports === null || scopeReader.isProxy!(exports))
    return false;
  const prototype: unknown = Object.getPrototypeOf(exports);
  const isPlain = prototype === null || prototype === Object.prototype;
  return isPlain && Object.getOwnPropertyNames(exports).every((key) => key === '__esModule');
}

/** The size of each loaded file, by its path. */
export function loadedFiles(): ReadonlyMap<string, number> {
  const required = isMainRealm() ? Object.keys(requireFrom(process.execPath).cache) : [];
  for (const path of [...required, ...importedUrls().flatMap((url) => toPath(url) ?? [])])
    if (!sizes.has(path)) sizes.set(path, sizeOf(path));
  return sizes;
}

const importedUrls = (): string[] =>
  moduleUrls() ?? currentScripts().flatMap(({ url, isModule }) => (isModule ? url : []));

function sizeOf(path: string): number {
  try {
    return /\.node$/.test(path) ? 0 : process.getBuiltinModule('node:fs').statSync(path).size;
  } catch {
    return 0;
  }
}
