import { inspector } from './session.js';

/** As much of Node's ES module loader as tells how far a module has come. */
interface Loader {
  readonly loadCache?: {
    readonly size: number;
    keys(): Iterable<string>;
    get(url: string): { module?: ModuleRecord } | undefined;
  };
}

interface ModuleRecord {
  getStatus?(): number;
  getNamespace?(): object;
}

/** V8's statuses of a module that is running, and of one that has run without an error. */
const [RUNNING, HAS_RUN] = [3, 4];

let loader: Loader | undefined;

/**
 * Node does not export its loader, but `module.register` has it in scope. There is none until something is imported.
 */
function findLoader(): Loader | undefined {
  if (loader) return loader;
  const { register } = process.getBuiltinModule('node:module');
  const session = inspector();
  const { internalProperties = [] } = session?.properties(register) ?? {};
  const list = internalProperties.find(({ name }) => name === '[[Scopes]]')?.value;
  const scopes = (list ? session!.fetch([list])[0] : []) as ArrayLike<{ object: object }>;
  const scope = Array.from(scopes).find(({ object }) => Object.hasOwn(object, 'cascadedLoader'));
  loader = scope ? (Reflect.get(scope.object, 'cascadedLoader') as Loader | undefined) : {};
  return loader;
}

const recordOf = (url: string): ModuleRecord | undefined =>
  findLoader()?.loadCache?.get(url)?.module;

/** How many ES modules this thread has loaded. NaN if that cannot be told. */
export function countModules(): number {
  const found = findLoader();
  return found ? (found.loadCache?.size ?? NaN) : 0;
}

/** The URLs that this thread has imported. Undefined if they cannot be told. */
export function moduleUrls(): string[] | undefined {
  const found = findLoader();
  return found ? found.loadCache && [...found.loadCache.keys()] : [];
}

/** Whether an ES module is only parsed, so that importing it would run it before its turn. */
export function isYetToRun(url: string): boolean {
  const status = recordOf(url)?.getStatus?.();
  return status !== undefined && status !== RUNNING && status !== HAS_RUN;
}

/** The namespace of an ES module that has run, without the wait of an `import()`. */
export function namespaceOf(url: string): object | undefined {
  const record = recordOf(url);
  return record?.getStatus?.() === HAS_RUN ? record.getNamespace?.() : undefined;
}
