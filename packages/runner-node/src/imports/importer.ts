import type {
  AskWorker,
  CpuUse,
  ModuleImporter,
  ModuleState,
  StateChange,
} from '@pariter/transfer';
import { assignedIn } from '@pariter/transfer';
import { importPatiently } from '../scopes/context.js';
import { isLoadable, packageOf, requireFrom, toPath } from '../scopes/files.js';
import { namespaceOf } from '../scopes/module-status.js';
import { usableCpus } from '../threads/cpus.js';
import { idleMs } from '../threads/environment.js';
import { textOf } from './assignments.js';
import { symbolOf } from './edit.js';
import { type Difference, NodeIndex } from './holdings.js';
import {
  type Listing,
  listingOf,
  type ModuleFile,
  type Survey,
  type SurveyAnswer,
  type SurveyRequest,
} from './listing.js';
import { fileAt, loadedFiles } from './module-files.js';
import { isOwnModule } from './own-modules.js';
import { isMemory, isWeak, Key, Scope } from './parts.js';

/** Reading, compiling and running a module's text. */
const MS_PER_CHARACTER = 4e-5;
const MS_PER_FILE = 0.3;
/** WebAssembly's memory has a multiple of this size. */
const PAGE_BYTES = 2 ** 16;

/** The calling thread's side of imports. */
export class CallerModules implements ModuleImporter {
  readonly #surveys: Survey[] = [];
  readonly #listings: Listing[] = [];
  readonly #index = new NodeIndex();
  /** How many of the listings the index has followed. */
  #followed = 0;
  /** By path: why a worker could not load the file, or undefined if one did. */
  readonly #outcomes = new Map<string, string | undefined>();
  readonly #namespaces = new Map<string, unknown>();
  #cpus: number | undefined;
  /** Surveys take turns, since each goes on from the nodes of the last. */
  #turn: Promise<unknown> = Promise.resolve();

  /** No script in `ownFolder` is the program's. */
  constructor(private readonly ownFolder: string | undefined) {}

  needsSurvey(url: string): boolean {
    return !this.#outcomes.has(toPath(url) ?? '') && fileAt(url) !== undefined;
  }

  isSurveyed(url: string): boolean {
    return this.#outcomes.has(toPath(url) ?? '') && this.obstacleTo(url) === undefined;
  }

  obstacleTo(url: string): string | undefined {
    return this.#outcomes.get(toPath(url) ?? '');
  }

  isOwn(url: string, homes: readonly string[]): boolean {
    return isOwnModule(url, foldersOf(homes), this.ownFolder) === true;
  }

  ownChars(homes: readonly string[]): number {
    const own = [...loadedFiles()].filter(([path]) => this.isOwn(path, homes) && isLoadable(path));
    return own.reduce((sum, [, size]) => sum + size, 0);
  }

  loadCostMs(): number {
    return [...loadedFiles().values()].reduce(
      (ms, size) => ms + MS_PER_FILE + size * MS_PER_CHARACTER,
      0,
    );
  }

  cpuUse(): CpuUse | undefined {
    if ((this.#cpus ??= usableCpus()) > 2) return undefined;
    const { user, system } = process.cpuUsage();
    const busyMs = 1000 * process.uptime() - idleMs();
    return { busyMs, helperMs: (user + system) / 1000 - busyMs };
  }

  survey(
    urls: readonly string[],
    homes: readonly string[],
    ask: AskWorker,
    isThorough: boolean,
  ): Promise<void> {
    const done = this.#turn.then(async () => {
      const files = urls.filter((url) => this.needsSurvey(url)).map((url) => fileAt(url)!);
      if (files.length === 0) return;
      const request: SurveyRequest = {
        earlier: this.#surveys,
        files,
        homes: foldersOf(homes),
        isThorough,
      };
      const { survey, obstacles } = (await ask({ survey: request })) as SurveyAnswer;
      this.#surveys.push(survey);
      this.#listings.push(listingOf(survey));
      await Promise.all(
        files.map(async ({ id, isModule }) => {
          const obstacle = obstacles.get(id) ?? (isModule ? await this.#import(id) : undefined);
          this.#outcomes.set(toPath(id)!, obstacle);
        }),
      );
    });
    this.#turn = done.catch(() => {});
    return done;
  }

  currentState(): ModuleState {
    const { cache } = requireFrom(process.execPath);
    const exportsOf = ({ id, isModule }: ModuleFile): unknown =>
      isModule ? this.#namespaces.get(id) : cache[id]?.exports;
    const index = this.#index;
    const followed = this.#listings.slice(0, this.#followed);
    const found = this.#listings
      .slice(this.#followed)
      .flatMap((listing) => index.follow(listing, exportsOf));
    this.#followed = this.#listings.length;
    let modules: Map<string, { readonly scope: Scope; assigned?: ReadonlySet<string> }> | undefined;
    let paths: Map<unknown, string> | undefined;
    return {
      surveys: [...this.#surveys],
      newChanges: toChanges(index, found),
      findChanges: () =>
        toChanges(index, [
          ...followed.flatMap((listing) => index.followAgain(listing, exportsOf)),
          ...found,
        ]),
      weakCollections: index.values.filter(isWeak),
      referenceTo: (value) => index.referenceTo(value),
      valueOf: (reference) => index.valueOf(reference),
      findAssigner({ id }, name) {
        modules ??= new Map(
          index.values.flatMap((each) =>
            each instanceof Scope && each.depth === 0 ? [[each.id, { scope: each }]] : [],
          ),
        );
        const module = modules.get(id);
        return module && (module.assigned ??= assignedIn(textOf(module.scope.script))).has(name)
          ? module.scope.fn
          : undefined;
      },
      moduleOf(value) {
        paths ??= new Map(Object.keys(cache).map((path) => [cache[path]!.exports, path]));
        const path = paths.get(value);
        return path && fileAt(path) ? { from: 'require', module: path, path: [] } : undefined;
      },
    };
  }

  /** Gets the namespace of a module that this thread has loaded. Gives the obstacle, if it cannot. */
  async #import(url: string): Promise<string | undefined> {
    const namespace = namespaceOf(url) ?? (await importPatiently(url));
    this.#namespaces.set(url, namespace);
    return namespace ? undefined : 'is still running';
  }
}

const foldersOf = (homes: readonly string[]): string[] =>
  homes.flatMap((url) => packageOf(url) ?? []);

function toChanges(index: NodeIndex, differences: readonly Difference[]): StateChange[] {
  const isThreadsMemory = (value: unknown, node: number): boolean =>
    isMemory(value) &&
    !process
      .getBuiltinModule('node:util')
      .types.isSharedArrayBuffer((value as ArrayBufferView).buffer ?? value) &&
    (!index.own.has(node) || (value as ArrayBufferView).byteLength % PAGE_BYTES === 0);
  // A copy of a pool of random bytes, or of the place in it, would give two threads the same ids.
  const withMemory = new Set(
    differences.flatMap(({ place: { node }, values }) =>
      values.some((value) => isThreadsMemory(value, node)) ? node : [],
    ),
  );
  return differences.map(({ place, values }) => {
    const isBySymbol = 'key' in place && place.key.startsWith(Key.SYMBOL) && values.length > 0;
    return {
      label: index.labelOf(place),
      place,
      values: isBySymbol
        ? [...values, symbolOf(index.values[place.node] as object, place.key)]
        : values,
      isOwn: index.own.has(place.node),
      isOfThread:
        withMemory.has(place.node) ||
        index.values[place.node] instanceof
          process.getBuiltinModule('node:async_hooks').AsyncLocalStorage,
    };
  });
}
