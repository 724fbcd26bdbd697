import type { AnyFunction } from '@pariter/transfer';
import { scopeReader } from './reader.js';

/** As much of Node's ES module loader as tells how far a module has come. */
interface Loader {
  readonly loadCache?: { get(url: string): { module?: { getStatus?(): number } } | undefined };
}

/** V8's statuses of a module that is running, and of one that has run without an error. */
const STARTED = [3, 4];

let loader: Loader | undefined;

/** Node does not export its loader, but `module.register` has it in scope. */
function findLoader(): Loader {
  const { register } = process.getBuiltinModule('node:module');
  const scopes = scopeReader.read(register as AnyFunction)?.scopes ?? [];
  const found = scopes.map(({ variables }) => Reflect.get(variables, 'cascadedLoader') as unknown);
  return found.find(Boolean) ?? {};
}

/** Whether an ES module is only parsed, so that importing it would run it before its turn. */
export function isYetToRun(url: string): boolean {
  const status = (loader ??= findLoader()).loadCache?.get(url)?.module?.getStatus?.();
  return status !== undefined && !STARTED.includes(status);
}
