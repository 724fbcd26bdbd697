import { locateAbsolute, packageOf, toPath } from '../../scopes/files.js';
import { findPackage } from './packages.js';

/** A file of the application, as the engine has compiled it. */
export interface ScriptSource {
  readonly url: string;
  readonly source: string;
  readonly isModule: boolean;
}

/** What a specifier leads to. `external` is built in, or data; `unknown` could be anything. */
export type ImportTarget =
  | { readonly kind: 'package'; readonly folder: string }
  | { readonly kind: 'script'; readonly script: AppScript }
  | { readonly kind: 'external' | 'unknown' };

/** A script and its place among the others. This much is known without parsing it. */
export interface AppScript extends ScriptSource {
  readonly path: string;
  /** By specifier, in source order. A computed specifier is known by its literal start. */
  readonly imports: Map<string, ImportSite>;
  readonly importers: Set<AppScript>;
  /** Offsets of the imports that led to it. Steps run in the order of these lists. */
  order: readonly number[];
}

interface ImportSite {
  readonly target: ImportTarget;
  readonly offset: number;
  /** Whether it is a declaration, and so runs before the script's first statement. */
  readonly isStatic: boolean;
  /** Whether it binds no name. */
  readonly isBare: boolean;
}

const SPECIFIER = /(from|import|require|import__)\s*(\()?\s*["'`]([^"'`\n$]+)/g;
const withoutEnding = (path: string): string => path.replace(/([\\/]index)?(\.[cm]?[jt]sx?)?$/, '');

/** The application's loaded scripts, and what each imports. */
export class Application {
  readonly scripts: AppScript[];
  readonly #byPath = new Map<string, AppScript>();

  /** `sources` are in the order in which they were loaded. */
  constructor(sources: readonly ScriptSource[], entryPath: string) {
    this.scripts = sources.map((source) => ({
      ...source,
      path: toPath(source.url)!,
      imports: new Map(),
      importers: new Set(),
      order: [],
    }));
    for (const script of this.scripts) {
      this.#byPath.set(withoutEnding(script.path), script).set(script.path, script);
    }
    for (const script of this.scripts) this.#findImports(script);
    // Preloads come before the entry, and modules that only it imports after.
    const roots = this.scripts.filter(({ importers }) => importers.size === 0);
    const entry = this.#byPath.get(entryPath);
    [...roots, ...(entry ? [entry] : []), ...this.scripts].forEach((root, at) =>
      number(root, [at]),
    );
  }

  at(url: string): AppScript | undefined {
    return this.#byPath.get(toPath(url) ?? '');
  }

  /** Each package that a script imports. */
  packages(): Set<string> {
    return new Set(this.scripts.flatMap(packagesOf));
  }

  #findImports(script: AppScript): void {
    for (const { 1: word, 2: call, 3: specifier, index } of script.source.matchAll(SPECIFIER)) {
      const startsStatement = /(^|[;{}\n)])\s*(await\s+)?$/.test(
        script.source.slice(Math.max(index - 40, 0), index),
      );
      const known = script.imports.get(specifier!);
      const target = known?.target ?? this.#resolve(specifier!, script.path);
      const isBare = known?.isBare === true || (word !== 'from' && startsStatement);
      script.imports.set(specifier!, { target, offset: index, isStatic: !call, ...known, isBare });
      if (target.kind === 'script') target.script.importers.add(script);
    }
  }

  #resolve(specifier: string, importer: string): ImportTarget {
    const { dirname, resolve } = process.getBuiltinModule('node:path');
    const { isBuiltin, createRequire } = process.getBuiltinModule('node:module');
    if (isBuiltin(specifier) || /\.json$/.test(specifier)) return { kind: 'external' };
    const bare = specifier.replace(/\?.*/, '');
    const path = bare.startsWith('.')
      ? resolve(dirname(importer), bare)
      : locateAbsolute(bare, importer);
    const folder = path === undefined ? findPackage(bare, dirname(importer)) : packageOf(path);
    let script = path === undefined ? undefined : this.#find(path);
    if (!script && folder !== undefined && packageOf(folder)) return { kind: 'package', folder };
    // A linked workspace package, or an alias of the application's own.
    if (!script && path === undefined) {
      try {
        script = this.#find(createRequire(importer).resolve(bare));
      } catch {
        // It may be for `import` only.
      }
    }
    const ending = withoutEnding(bare).replace(/^[@#~][^/]*\/|^#/, '/');
    script ??= this.scripts.find(({ path }) =>
      folder
        ? path.startsWith(folder)
        : /^\/./.test(ending) && withoutEnding(path).endsWith(ending),
    );
    return script ? { kind: 'script', script } : { kind: 'unknown' };
  }

  #find(path: string): AppScript | undefined {
    return this.#byPath.get(path) ?? this.#byPath.get(withoutEnding(path));
  }
}

/** Gives each script its `order`, from the first import that reaches it. */
function number(script: AppScript, order: readonly number[]): void {
  if (script.order.length > 0) return;
  script.order = order;
  const sites = [...script.imports.values()].map(({ target, offset, isStatic }) => ({
    target,
    at: isStatic ? hoisted(offset, script) : offset,
  }));
  for (const { target, at } of sites.sort((a, b) => a.at - b.at)) {
    if (target.kind === 'script') number(target.script, [...order, at]);
  }
}

/** A place in the order for what runs before the script's first statement. */
export const hoisted = (offset: number, { source }: AppScript): number => offset - source.length;

export function compareOrder(a: readonly number[], b: readonly number[]): number {
  const at = a.findIndex((offset, i) => offset !== b[i]);
  // What a statement imports has run before the statement is over.
  if (at < 0 || at >= b.length) return b.length - a.length;
  return a[at]! - b[at]!;
}

export function packagesOf({ imports }: AppScript): string[] {
  return [...imports.values()].flatMap(({ target }) =>
    target.kind === 'package' ? target.folder : [],
  );
}

/** `scripts`, and all that they import. With `staticOnly`, without those of `import()` calls. */
export function withImports(scripts: Iterable<AppScript>, staticOnly = false): Set<AppScript> {
  const all = new Set(scripts);
  for (const { imports, isModule } of all) {
    for (const { target, isStatic } of imports.values()) {
      if (target.kind === 'script' && (isStatic || !isModule || !staticOnly))
        all.add(target.script);
    }
  }
  return all;
}
