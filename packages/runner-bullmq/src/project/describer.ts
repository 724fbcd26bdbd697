import { createRequire, isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Parcel } from '@pariter/core';
import { packageOf, readText, toPath } from '@pariter/runner-node';
import { CaptureError } from '@pariter/transfer';
import type { Message } from '../protocol.js';
import { findPackage, type Installed, type InstalledPackage } from './installed.js';
import { contentsOf, loadersIn, mentionsIn, specifiersIn } from './mentions.js';
import type { FilePlace, PackagePlace } from './places.js';

interface Needs {
  readonly hashes: Map<string, string>;
  readonly packages: Set<PackagePlace>;
}

const slashed = (path: string): string => path.replaceAll(sep, '/');

/** Names a parcel's modules for another machine, and lists what must be the same there. */
export class Describer {
  readonly #packages = new Map<string, PackagePlace>();
  /** What each of the application's files imports. */
  readonly #specifiers = new Map<string, string[]>();

  constructor(
    private readonly root: string,
    private readonly installed: Installed,
  ) {}

  describe(parcel: Parcel): Message {
    const contents = contentsOf(parcel);
    if (contents.callsCaller) {
      throw new CaptureError(
        'A function of onCaller cannot be called from a cluster. Return the values, and use them in a for await loop.',
      );
    }
    const modules = new Map<string, FilePlace>();
    const needs: Needs = { hashes: new Map(), packages: new Set() };
    for (const { holder, key, isLoaded } of mentionsIn(contents)) {
      const module = Reflect.get(holder, key) as string;
      const path = toPath(module);
      if (path === undefined) continue;
      const place = this.#placeOf(path);
      modules.set(module, place);
      if (isLoaded || place.package) this.#addFile(path, needs);
    }
    for (const { code, module, replayed } of loadersIn(contents)) {
      const path = toPath(module);
      const specifiers = specifiersIn(code).filter((each) => !replayed.includes(each));
      if (path !== undefined) this.#addImports(specifiers, path, needs);
    }
    return { parcel, places: { modules, ...needs } };
  }

  #placeOf(path: string): FilePlace {
    const folder = packageOf(path);
    if (folder === undefined) return { path: slashed(relative(this.root, path)) };
    const name = slashed(folder).split('/node_modules/').at(-1)!.slice(0, -1);
    const place = this.#packageAt({ name, folder: resolve(folder) });
    return { path: slashed(relative(folder, path)), package: place };
  }

  #packageAt({ name, folder }: InstalledPackage): PackagePlace {
    if (!this.#packages.has(folder)) {
      this.#packages.set(folder, {
        name,
        version: this.installed.versionOf(folder),
        folder: slashed(relative(this.root, folder)),
        dependencies: this.installed.versionsUnder(folder),
      });
    }
    return this.#packages.get(folder)!;
  }

  #addFile(path: string, needs: Needs): void {
    const place = this.#placeOf(path);
    if (place.package) return void needs.packages.add(place.package);
    const hash = this.installed.hashOf(path);
    if (hash === undefined || needs.hashes.has(place.path)) return;
    needs.hashes.set(place.path, hash);
    if (!this.#specifiers.has(path)) this.#specifiers.set(path, specifiersIn(readText(path) ?? ''));
    this.#addImports(this.#specifiers.get(path)!, path, needs);
  }

  #addImports(specifiers: readonly string[], importer: string, needs: Needs): void {
    for (const specifier of specifiers.filter((each) => !isBuiltin(each))) {
      const name = /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
      const found = name && findPackage(name, dirname(importer));
      if (found) needs.packages.add(this.#packageAt(found));
      // A package of the same workspace is the application's too, and changes under one version.
      const path =
        found && packageOf(found.folder + sep) ? undefined : resolveFrom(importer, specifier);
      if (path) this.#addFile(path, needs);
    }
  }
}

function resolveFrom(importer: string, specifier: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}
