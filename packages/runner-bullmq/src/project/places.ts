// How one machine names its files to another. Paths are relative to the project, with forward slashes.

export interface PackagePlace {
  readonly name: string;
  readonly version: string;
  readonly folder: string;
  /** `name@version` of all that it depends on, at any depth. */
  readonly dependencies: readonly string[];
}

/** A file of the application, or of a package. */
export interface FilePlace {
  /** If it is in a package: from that one's folder. */
  readonly path: string;
  readonly package?: PackagePlace;
}

/** What a message names or may load. */
export interface Places {
  /** By the path or URL that the message has for each. */
  readonly modules: ReadonlyMap<string, FilePlace>;
  /** The hash of each of the application's files that may be loaded, by path. */
  readonly hashes: ReadonlyMap<string, string>;
  readonly packages: ReadonlySet<PackagePlace>;
}
