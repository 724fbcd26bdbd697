import { packageOf } from '../../scopes/files.js';
import { type Application, type AppScript, packagesOf, withImports } from './application.js';
import { isPluginOf, isUsedBy, manifestOf } from './packages.js';
import type { PlanRequest } from './request.js';

/** The packages and the scripts that a run's workers load. */
export interface RunPackages {
  /** The packages that the callbacks use. */
  readonly reached: ReadonlySet<string>;
  /** Those that the application imports, and whose set-up may bear on the reached ones. */
  readonly related: ReadonlySet<string>;
  /** The application's scripts that workers import. */
  readonly imported: ReadonlySet<AppScript>;
  /** The scripts that Node was told to run. */
  readonly roots: readonly AppScript[];
  /** Whether an import of a related package may set something up by itself. */
  isImportedForEffect(script: AppScript, specifier: string): boolean;
}

export function findPackages(application: Application, request: PlanRequest): RunPackages {
  const imported = new Set(request.modules.flatMap((url) => application.at(url) ?? []));
  const everySite = application.scripts.flatMap(({ imports }) =>
    [...imports].flatMap(([specifier, { target, isBare }]) =>
      target.kind === 'package' ? { specifier, isBare, folder: target.folder } : [],
    ),
  );
  const sites = [
    ...new Map(
      everySite.map((site) => [`${site.isBare} ${site.specifier} ${site.folder}`, site]),
    ).values(),
  ];
  const reached = new Set([
    ...request.modules.flatMap((url) => (application.at(url) ? [] : (packageOf(url) ?? []))),
    ...sites.flatMap(({ specifier, folder }) =>
      request.specifiers.includes(specifier) ? folder : [],
    ),
    ...[...withImports(imported, true)].flatMap(packagesOf),
  ]);
  // A package that hands out what its dependency made may have configured that dependency too.
  const wrappers = new Set(
    [...new Set(sites.map(({ folder }) => folder))].filter(
      (folder) =>
        !reached.has(folder) &&
        [...reached].some((dependency) => isUsedBy(dependency, folder)) &&
        request.passesOn(folder),
    ),
  );
  for (const folder of wrappers) reached.add(folder);
  const related = new Set<string>();
  for (const { folder, isBare } of reached.size > 0 ? sites : []) {
    const bearsOn = (user: string): boolean => isUsedBy(folder, user) || isPluginOf(folder, user);
    if ([...reached].some(bearsOn) || (isBare && request.patchesBuiltIns(folder)))
      related.add(folder);
  }
  const preloads = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`;
  const { basename } = process.getBuiltinModule('node:path');
  return {
    reached,
    related,
    imported,
    roots: application.scripts.filter(
      ({ path }) => path === request.entryPath || preloads.includes(basename(path)),
    ),
    isImportedForEffect({ imports }, specifier) {
      const { target, isBare } = imports.get(specifier) ?? {};
      if (target?.kind !== 'package') return false;
      // A second entry into a package is most often a locale or a plugin, which registers itself.
      const isSecond = sites.some(
        (site) => site.folder === target.folder && site.specifier !== specifier,
      );
      return (
        isBare === true ||
        wrappers.has(target.folder) ||
        (isSecond && reached.has(target.folder) && manifestOf(target.folder).hasSideEffects)
      );
    },
  };
}
