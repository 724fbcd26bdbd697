import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Parcel } from '@pariter/core';
import { ClusterError } from '../errors.js';
import type { Message } from '../protocol.js';
import { findPackage, type Installed } from './installed.js';
import { contentsOf, mentionsIn } from './mentions.js';
import type { FilePlace, PackagePlace } from './places.js';

/** The two machines, as an error names them. */
export interface Sides {
  readonly sender: string;
  readonly receiver: string;
}

/** Finds another machine's modules on this one, and refuses those that are not the same. */
export class Locator {
  constructor(
    private readonly root: string,
    private readonly installed: Installed,
    private readonly sides: Sides,
  ) {}

  /** The parcel, changed in place to name this machine's files. */
  locate({ parcel, places }: Message): Parcel {
    const folders = new Map([...places.packages].map((each) => [each, this.#folderOf(each)]));
    for (const [path, hash] of places.hashes) {
      const own = this.installed.hashOf(join(this.root, path));
      if (own === hash) continue;
      const found = own ? `has it with hash ${own.slice(0, 8)}` : 'has no such file';
      throw this.#mismatch(`${path} with hash ${hash.slice(0, 8)}`, found);
    }
    const pathOf = (place: FilePlace): string =>
      join(place.package ? folders.get(place.package)! : this.root, place.path);
    for (const { holder, key } of places.modules.size > 0 ? mentionsIn(contentsOf(parcel)) : []) {
      const module = Reflect.get(holder, key) as string;
      const place = places.modules.get(module);
      if (place) Reflect.set(holder, key, inFormOf(module, pathOf(place)));
    }
    return parcel;
  }

  #folderOf(place: PackagePlace): string {
    const { name, version, dependencies } = place;
    let other: string | undefined;
    for (const folder of this.#candidatesFor(place)) {
      other ??= this.installed.versionOf(folder);
      if (this.installed.versionOf(folder) !== version) continue;
      const own = this.installed.versionsUnder(folder);
      const lacking = dependencies.find((each) => !own.includes(each));
      if (lacking === undefined) return folder;
      const start = lacking.slice(0, lacking.lastIndexOf('@') + 1);
      const found = own.find((each) => each.startsWith(start)) ?? 'none';
      throw this.#mismatch(`${lacking} under ${name}`, `has ${found}`);
    }
    throw this.#mismatch(`${name}@${version}`, other ? `has ${name}@${other}` : 'does not have it');
  }

  /** Two package managers, or two installs, may lay the same packages out differently. */
  *#candidatesFor({ name, folder }: PackagePlace): Generator<string> {
    const samePlace = join(this.root, folder);
    const byName = findPackage(name, this.root);
    if (existsSync(samePlace) && !folder.startsWith('../')) yield realpathSync(samePlace);
    if (byName) yield byName.folder;
    for (const each of this.installed.dependenciesOf(this.root, true))
      if (each.name === name) yield each.folder;
    // Outside the project, it is a sibling in a workspace, or in the workspace's own store.
    if (!byName && existsSync(samePlace)) yield realpathSync(samePlace);
  }

  #mismatch(wanted: string, found: string): ClusterError {
    const { sender, receiver } = this.sides;
    return new ClusterError(
      `${sender} has ${wanted}, but ${receiver} ${found} in ${this.root}. Install the same project on every machine, and start each worker in its folder.`,
    );
  }
}

/** Node keeps one module for each URL, query included. */
function inFormOf(module: string, path: string): string {
  if (!module.startsWith('file:')) return path;
  const { search, hash } = new URL(module);
  return pathToFileURL(path).href + search + hash;
}
