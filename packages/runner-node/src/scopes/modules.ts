import type { Modules, Reference } from '@pariter/transfer';
import { findBuiltin, searchBuiltins } from './builtins.js';
import { contextOf, findContext, importerFor, importPatiently } from './context.js';
import { ExportIndex, peek } from './exports.js';
import { entryPath, isLoadable, packageOf, requireFrom, toPath } from './files.js';
import { findInModule, readVariable } from './internals.js';
import { loadCostMs } from './load-cost.js';
import { isYetToRun, namespaceOf } from './module-status.js';
import { urlOfFunction } from './reader.js';
import { currentScripts } from './scripts.js';
import { threadDifference, unheardOnWorkers } from './thread-difference.js';

const MOST_ENTRIES_TRIED = 8;

const packages = new ExportIndex();
/** Apart from packages, so that a user's module is not loaded for what it merely passes on. */
const userModules = new ExportIndex();
const namespaces = new Map<string, unknown>();
const attempts = new Map<string, Promise<void> | 'over'>();
/** Values that were looked for in vain, and not worth looking for on every run. */
const unexported = new WeakSet<object>();
/** Likewise, but only their own package was searched. */
const unpackaged = new WeakSet<object>();

/** Node's built-in modules, packages and the user's files, as far as this thread has loaded them. */
export const modules: Modules = {
  isForeign(url, home) {
    if (url.startsWith('node:')) return true;
    const folder = packageOf(url);
    return folder !== undefined && folder !== packageOf(home ?? entryPath());
  },

  known: (value) => findContext(value) ?? findBuiltin(value) ?? packages.get(value),

  search(value, url) {
    if (url?.startsWith('node:')) return searchBuiltins(value);
    const folder = url === undefined ? undefined : packageOf(url);
    const find = () =>
      packages.get(value) ?? (url === undefined ? userModules.get(value) : undefined);
    const misses = url === undefined ? unexported : unpackaged;
    if (find() || misses.has(value) || (url !== undefined && !folder)) return find();
    const waits: Promise<void>[] = [];
    for (const { url: candidate, path, isModule } of candidates(folder)) {
      const wait = isModule ? indexModule(candidate, path) : void indexCommonJs(path);
      if (wait) waits.push(wait);
      // The first module of a package is the one it was entered by, which also sets it up.
      else if (waits.length === 0 && find()) return find();
    }
    if (waits.length > 0 && !find()) return Promise.all(waits).then(() => {});
    const found = find() ?? (url === undefined ? searchBuiltins(value) : undefined);
    if (!found && typeof value === 'function') misses.add(value);
    return found;
  },

  searchVariables(value, url = urlOfFunction(value) ?? '') {
    const file = packageOf(url)
      ? candidates(packageOf(url)).find(({ path }) => path === toPath(url))
      : undefined;
    const root = file && loadedAs(file);
    return root && findInModule(value, root, modules.load(root), file.path);
  },

  peek,
  readVariable,
  contextOf,
  loadCostMs,
  threadDifference,
  unheardOnWorkers,

  prepare({ from, module, isNamespace }) {
    if ((from !== 'import' && !isNamespace) || namespaces.has(module!)) return undefined;
    const importer = importerFor(toPath(module!) ?? process.execPath);
    return importer(module!).then((namespace) => keep(module!, namespace));
  },

  load({ from, module, isNamespace }: Reference) {
    if (from === 'builtin')
      return isNamespace ? namespaces.get(module!) : process.getBuiltinModule(module!);
    if (from === 'context') return contextOf(module!);
    return from === 'import' ? namespaces.get(module!) : requireFrom(module!)(module!);
  },
};

/** The reference to a loaded module, if its exports can be had without waiting. */
function loadedAs({ url, path, isModule }: LoadedFile): Reference | undefined {
  if (!isModule)
    return requireFrom(path).cache[path]?.loaded
      ? { from: 'require', module: path, path: [] }
      : undefined;
  void indexModule(url, path);
  return namespaces.has(url) ? { from: 'import', module: url, path: [] } : undefined;
}

/** The module by which a package was entered, and the first that exports each of `names`. */
export function entriesOf(folder: string, names: readonly string[]): Reference[] {
  const entries: Reference[] = [];
  let left = names;
  for (const file of candidates(folder).slice(0, MOST_ENTRIES_TRIED)) {
    const root = loadedAs(file);
    const exports = Object(root && modules.load(root)) as object;
    const missing = left.filter((name) => !Object.hasOwn(exports, name));
    if (root && (entries.length === 0 || missing.length < left.length)) entries.push(root);
    left = missing;
  }
  return entries;
}

/** The exports of the modules by which a package was most likely entered, by their URLs. */
export function entryExportsOf(folder: string): [url: string, exports: unknown][] {
  return candidates(folder)
    .slice(0, MOST_ENTRIES_TRIED)
    .flatMap((file): [string, unknown][] => {
      const namespace = file.isModule ? namespaceOf(file.url) : undefined;
      const root = namespace ? undefined : loadedAs(file);
      return namespace || root ? [[file.url, namespace ?? modules.load(root!)]] : [];
    });
}

interface LoadedFile {
  readonly url: string;
  readonly path: string;
  readonly isModule: boolean;
  /** The folder of its package. */
  readonly folder: string | undefined;
}

/** Listing takes the debugger, so one list serves all the searches of a capture. */
let listed: LoadedFile[] | undefined;

/** The loaded files of one package, or all of them with the user's first. */
function candidates(folder: string | undefined): LoadedFile[] {
  if (!listed) void Promise.resolve().then(() => (listed = undefined));
  listed ??= listFiles();
  return folder ? listed.filter((file) => file.folder === folder) : listed;
}

function listFiles(): LoadedFile[] {
  const required = Object.keys(requireFrom(process.execPath).cache).map((url) => ({
    url,
    isModule: false,
  }));
  const imported = currentScripts().filter(({ isModule }) => isModule);
  const files = [...imported, ...required].flatMap(({ url, isModule }) => {
    const path = toPath(url);
    return path && isLoadable(path) ? [{ url, path, isModule, folder: packageOf(path) }] : [];
  });
  return files.sort((a, b) => Number(!!a.folder) - Number(!!b.folder));
}

function indexOf(url: string): ExportIndex {
  return packageOf(url) ? packages : userModules;
}

function indexCommonJs(path: string): void {
  const module = requireFrom(path).cache[path];
  // One that is still running has started this pipeline, and on a worker would start it again.
  if (module?.loaded && !indexOf(path).has(path))
    indexOf(path).add('require', path, module.exports);
}

/** Indexes an ES module that this thread has loaded, at once if `require` can reach it. */
function indexModule(url: string, path: string): Promise<void> | undefined {
  if (!namespaces.has(url) && isYetToRun(url)) return undefined;
  if (!namespaces.has(url) && !attempts.has(url) && canRequire(url, path)) {
    try {
      const exports: unknown = requireFrom(path)(path);
      // `require` gives an export named 'module.exports' in place of the module.
      if (process.getBuiltinModule('node:util').types.isModuleNamespaceObject(exports))
        keep(url, exports);
    } catch {
      // It has a top-level await, or is still running.
    }
  }
  if (namespaces.has(url)) {
    if (!indexOf(url).has(url)) indexOf(url).add('import', url, namespaces.get(url));
    return undefined;
  }
  if (!attempts.has(url)) attempts.set(url, importAndKeep(url));
  const attempt = attempts.get(url);
  return attempt === 'over' ? undefined : attempt;
}

/** With a loader in the way, `require` would make a second copy of the module. */
function canRequire(url: string, path: string): boolean {
  const isSupported = (process.features as { require_module?: boolean }).require_module === true;
  const extensions = Object.keys(requireFrom(path).extensions).join();
  return isSupported && extensions === '.js,.json,.node' && !/[?#]/.test(url);
}

async function importAndKeep(url: string): Promise<void> {
  const namespace = await importPatiently(url);
  attempts.set(url, 'over');
  if (namespace) keep(url, namespace);
}

function keep(url: string, namespace: unknown): void {
  namespaces.set(url, namespace);
}
