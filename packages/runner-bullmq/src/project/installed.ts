import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readText } from '@pariter/runner-node';
import { hashOf } from '../signer.js';

interface Manifest {
  readonly version?: string;
  readonly dependencies?: object;
  readonly devDependencies?: object;
}

/** A package on this machine, by the name that it is imported as. */
export interface InstalledPackage {
  readonly name: string;
  readonly folder: string;
}

function* upwardFrom(folder: string): Generator<string> {
  for (let last; folder !== last; [last, folder] = [folder, dirname(folder)]) yield folder;
}

/** The nearest folder with a package.json, or else `start`. */
export function projectRoot(start: string): string {
  const root = [...upwardFrom(start)].find((folder) => existsSync(join(folder, 'package.json')));
  return realpathSync(root ?? start);
}

/** The package that code in `from` gets by this name. */
export function findPackage(name: string, from: string): InstalledPackage | undefined {
  for (const above of upwardFrom(from)) {
    const folder = join(above, 'node_modules', name);
    if (existsSync(folder)) return { name, folder: realpathSync(folder) };
  }
  return undefined;
}

/** What is on this machine's disk. Each file is read once, as a thread loads it once. */
export class Installed {
  readonly #manifests = new Map<string, Manifest>();
  readonly #hashes = new Map<string, string | undefined>();
  readonly #dependencies = new Map<string, InstalledPackage[]>();

  versionOf(folder: string): string {
    return this.#manifestOf(folder).version ?? 'without a version';
  }

  /** Undefined if there is no such file. Git may have changed line ends, so they do not count. */
  hashOf(path: string): string | undefined {
    if (!this.#hashes.has(path)) {
      const text = readText(path)?.replaceAll('\r\n', '\n');
      this.#hashes.set(path, text === undefined ? text : hashOf(text));
    }
    return this.#hashes.get(path);
  }

  /** All that a package depends on, at any depth. A project's root also has its development tools. */
  dependenciesOf(start: string, isRoot = false): InstalledPackage[] {
    const key = `${isRoot} ${start}`;
    const known = this.#dependencies.get(key);
    if (known) return known;
    const found = new Map<string, InstalledPackage>([[start, { name: '', folder: start }]]);
    for (const folder of found.keys()) {
      const { dependencies, devDependencies } = this.#manifestOf(folder);
      const names = { ...dependencies, ...(isRoot && folder === start && devDependencies) };
      for (const name of Object.keys(names)) {
        const dependency = findPackage(name, folder);
        if (dependency && !found.has(dependency.folder)) found.set(dependency.folder, dependency);
      }
    }
    const all = [...found.values()].slice(1);
    this.#dependencies.set(key, all);
    return all;
  }

  /** As `PackagePlace.dependencies`. */
  versionsUnder(folder: string): string[] {
    return this.dependenciesOf(folder).map((each) => `${each.name}@${this.versionOf(each.folder)}`);
  }

  #manifestOf(folder: string): Manifest {
    if (!this.#manifests.has(folder)) {
      const text = readText(join(folder, 'package.json'))?.trim() ?? '{}';
      this.#manifests.set(folder, JSON.parse(text) as Manifest);
    }
    return this.#manifests.get(folder)!;
  }
}
