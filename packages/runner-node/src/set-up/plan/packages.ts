// What package.json files say about installed packages. A package is known by its folder.
import { asLoaded, packageOf } from '../../scopes/files.js';

interface Manifest {
  readonly name: string;
  readonly dependencies: readonly string[];
  readonly hasSideEffects: boolean;
}

const manifests = new Map<string, Manifest>();
const folders = new Map<string, string | undefined>();

export function manifestOf(folder: string): Manifest {
  let manifest = manifests.get(folder);
  if (manifest) return manifest;
  let json: Record<string, unknown> = {};
  try {
    const text = process.getBuiltinModule('node:fs').readFileSync(`${folder}package.json`, 'utf8');
    json = JSON.parse(text) as typeof json;
  } catch {
    // It then depends on nothing.
  }
  const lists = [json.dependencies, json.peerDependencies, json.optionalDependencies];
  manifest = {
    name: String(json.name ?? folder),
    dependencies: lists.flatMap((list) => Object.keys(list ?? {})),
    hasSideEffects: json.sideEffects !== false,
  };
  manifests.set(folder, manifest);
  return manifest;
}

/** The folder of the package that a bare specifier names, seen from `directory`. */
export function findPackage(specifier: string, directory: string): string | undefined {
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? '';
  const key = `${directory}\0${name}`;
  if (folders.has(key)) return folders.get(key);
  const { existsSync } = process.getBuiltinModule('node:fs');
  const { dirname, join, sep } = process.getBuiltinModule('node:path');
  const here = join(directory, 'node_modules', name);
  const parent = dirname(directory);
  const folder = existsSync(here)
    ? asLoaded(here) + sep
    : parent === directory
      ? undefined
      : findPackage(name, parent);
  folders.set(key, folder);
  return folder;
}

/** Set-up of a package's dependency, or of that one's, reaches it too. */
const DEPTH = 2;

/** Whether `folder` is the package that `user` is, or one that it is built on. */
export function isUsedBy(folder: string, user: string, depth = DEPTH): boolean {
  const { dependencies } = manifestOf(user);
  if (folder === user || dependencies.includes(manifestOf(folder).name)) return true;
  return (
    depth > 1 &&
    dependencies.some((name) => {
      const dependency = findPackage(name, user);
      return dependency !== undefined && isUsedBy(folder, dependency, depth - 1);
    })
  );
}

/** Whether `folder` is a plugin of `host`, by its name or by what it depends on. */
export function isPluginOf(folder: string, host: string): boolean {
  const [plugin, { name }] = [manifestOf(folder), manifestOf(host)];
  const isNamedAfter = plugin.name.startsWith(`${name}-`) || plugin.name.startsWith(`@${name}/`);
  return isNamedAfter || plugin.dependencies.includes(name);
}

/** Whether the package, or one that it is built on, has loaded one of these native addons. */
export function usesAddon(folder: string, addons: readonly string[]): boolean {
  return addons.some((path) => {
    const owner = packageOf(path);
    return owner !== undefined && isUsedBy(owner, folder);
  });
}
