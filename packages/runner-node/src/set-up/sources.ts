import { IMPORTER } from '../scopes/context.js';
import { isMainRealm } from '../scopes/evaluate.js';
import { locateAbsolute, packageOf, requireFrom, toPath } from '../scopes/files.js';
import { currentScripts, listScripts, textOfScript } from '../scopes/scripts.js';
import type { ScriptSource } from './plan/application.js';

/** By path, in the order of loading. A script stays here when the engine has collected it. */
const known = new Map<string, ScriptSource>();
const VITE_IMPORT = /__vite_ssr_import__\("(\/[^"?]+)/g;
let latest: readonly ScriptSource[] = [];

/**
 * The application's scripts, and those of the packages in `homes`, less pariter's own in `ownFolder`.
 * It gives the same array for as long as they are the same.
 */
export function applicationSources(
  homes: readonly string[],
  ownFolder: string | undefined,
): readonly ScriptSource[] {
  const isOwn = (url: string): boolean => {
    const [path, folder] = [toPath(url), packageOf(url)];
    return (
      !!path && !(ownFolder && path.startsWith(ownFolder)) && (!folder || homes.includes(folder))
    );
  };
  let scripts = currentScripts().filter(({ url }) => isOwn(url));
  if (scripts.some(({ id }) => textOfScript(id) === undefined)) {
    scripts = listScripts(isOwn).filter(({ url }) => isOwn(url));
  }
  // A test runner compiles a file anew for each test file, and the latest counts.
  for (const { id, url, isModule } of scripts) {
    const source = textOfScript(id);
    if (source && source !== IMPORTER) known.set(toPath(url)!, { url, source, isModule });
  }
  // The engine collects a script that has run and left no function behind, unless it is an ES module.
  const required = new Set(Object.keys(requireFrom(process.execPath).cache));
  const recover = (path: string | undefined, isModule: boolean): void => {
    if (!path || known.has(path) || !/\.[cm]?[jt]sx?$/.test(path) || !isOwn(path)) return;
    const { href: url } = process.getBuiltinModule('node:url').pathToFileURL(path);
    known.set(path, { url, source: readSource(path, isModule), isModule });
  };
  for (const path of required) recover(path, false);
  for (const [path, { source }] of known) {
    for (const [, specifier] of source.matchAll(VITE_IMPORT))
      recover(locateAbsolute(specifier!, path), !specifier!.endsWith('.cjs'));
  }
  // Under Jest, the scripts of earlier test files linger, and only the cache tells them apart.
  const isCurrent = (path: string, { isModule }: ScriptSource) =>
    isMainRealm() || isModule || required.has(path) || required.size === 0;
  const found = [...known].flatMap(([path, source]) =>
    isOwn(path) && isCurrent(path, source) ? source : [],
  );
  const isSame =
    found.length === latest.length && found.every(({ source }, i) => source === latest[i]!.source);
  return isSame ? latest : (latest = found);
}

/** A file's text. For CommonJS it is what `require` would run, through whatever loader is installed. */
function readSource(path: string, isModule: boolean): string {
  const Module = process.getBuiltinModule('node:module');
  const { extname } = process.getBuiltinModule('node:path');
  let text;
  try {
    const { extensions } = requireFrom(path);
    const module = Object.assign(new Module(path), {
      filename: path,
      _compile: (code: string) => (text = code),
    });
    if (!isModule) (extensions[extname(path)] ?? extensions['.js'])?.(module, path);
    return text ?? process.getBuiltinModule('node:fs').readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
