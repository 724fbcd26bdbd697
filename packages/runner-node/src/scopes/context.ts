import {
  type AnyFunction,
  CaptureError,
  type Modules,
  type Reference,
  sourceOf,
} from '@pariter/transfer';
import { entryPath, toPath } from './files.js';
import { scopeReader } from './reader.js';

type ModuleContext = ReturnType<Modules['contextOf']>;
type Importer = (specifier: string, options?: unknown) => Promise<unknown>;

const contexts = new Map<string, ModuleContext>();
const references = new WeakMap<object, Reference>();

/** `import()`, `import.meta` and `require` for code that was written in the module at `url`. */
export function contextOf(url: string): ModuleContext {
  let context = contexts.get(url);
  if (context) return context;
  const { dirname, join } = process.getBuiltinModule('node:path');
  const { pathToFileURL } = process.getBuiltinModule('node:url');
  const filename = toPath(url) ?? ((url === '' && entryPath()) || join(process.cwd(), 'index.js'));
  const require = process.getBuiltinModule('node:module').createRequire(filename);
  const href = url.startsWith('file:') ? url : pathToFileURL(filename).href;
  let neighbour: ImportMeta | null | undefined;
  const resolve = (specifier: string): string => {
    if (/^(\.{0,2}\/|[a-z]+:)/.test(specifier)) return new URL(specifier, href).href;
    if (neighbour === undefined) neighbour = metaBeside(filename);
    if (neighbour) return neighbour.resolve(specifier);
    const path = require.resolve(specifier);
    return toPath(path) ? pathToFileURL(path).href : `node:${path}`;
  };
  const meta = { url: href, filename, dirname: dirname(filename), resolve };
  const importer = url === '' ? withoutRelatives(importerFor(filename)) : importerFor(filename);
  contexts.set(url, (context = { import: importer, 'import.meta': meta, require }));
  for (const [key, value] of Object.entries(context)) {
    references.set(value, { from: 'context', module: url, path: [key] });
  }
  return context;
}

/** From a module that is unknown, a relative path could lead to another file than was meant. */
function withoutRelatives(importer: Importer): Importer {
  return async (specifier, options) => {
    if (!String(specifier).startsWith('.')) return importer(specifier, options);
    throw new CaptureError(
      `A callback imports '${specifier}', but without the inspector its own file is unknown. Write using(() => import('${specifier}')) in the pipeline itself, or import an absolute URL, passed with usingClone().`,
    );
  };
}

export function findContext(value: object): Reference | undefined {
  const url = references.has(value) ? undefined : baseOf(value);
  if (url) references.set(value, { from: 'context', module: url, path: ['require'] });
  return references.get(value);
}

/**
 * The file from which one of Node's `require` functions resolves. That need not be the file that
 * uses it, since it can be passed around, and `createRequire` takes any path.
 */
function baseOf(value: object): string | undefined {
  if (typeof value !== 'function' || scopeReader.isProxy!(value)) return undefined;
  if (!Object.hasOwn(value, 'resolve') || !Object.hasOwn(value, 'cache')) return undefined;
  const Module = process.getBuiltinModule('node:module');
  // A wrapper of `require` has the same members, and may do anything.
  if (sourceOf(value) !== sourceOf(Module.createRequire(process.execPath))) return undefined;
  const [scope] = scopeReader.read(value as AnyFunction)?.scopes ?? [];
  const variables = Object.values(scope?.variables ?? {}) as unknown[];
  const module = variables.find((each) => each instanceof Module);
  return module?.filename
    ? process.getBuiltinModule('node:url').pathToFileURL(module.filename).href
    : undefined;
}

/** A script with this text bears the name of a file, but is not that file. */
export const IMPORTER = 'module.exports = (name, options) => import(name, options)';

/**
 * An `import()` that resolves from `filename`, and that no bundler sees. The `vm` module can make one
 * too, but prints a warning that the feature is experimental.
 */
export function importerFor(filename: string): Importer {
  let importer: Importer | undefined;
  return async (...args) => {
    importer ??= exportsOf(IMPORTER, filename) as Importer;
    return importer(...args);
  };
}

/** A module that is itself waiting for a pipeline never finishes loading while that waits for it. */
const PATIENCE_MS = 1000;

/** The namespace of a module that this thread has loaded. Undefined if it has failed, or is still running. */
export function importPatiently(url: string): Promise<unknown> {
  const { setTimeout, clearTimeout } = process.getBuiltinModule('node:timers');
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PATIENCE_MS);
    void importerFor(toPath(url)!)(url)
      .then(resolve, () => resolve(undefined))
      .finally(() => clearTimeout(timer));
  });
}

/** The `import.meta` of an ES module in the folder of `filename`. Null where Node cannot make one. */
function metaBeside(filename: string): ImportMeta | null {
  try {
    const exports = exportsOf('export default import.meta', `${filename}.meta`, 'module');
    return (exports as { default: ImportMeta }).default;
  } catch {
    return null;
  }
}

/** Runs `text` as if it were the file `filename`. */
function exportsOf(text: string, filename: string, format?: 'module'): unknown {
  const module = new (process.getBuiltinModule('node:module'))(filename);
  (module as unknown as { _compile(...args: unknown[]): void })._compile(text, filename, format);
  return module.exports;
}
