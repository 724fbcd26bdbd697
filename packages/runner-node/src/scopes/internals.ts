// What a package's module declares and does not export is reached through the scopes of a function
// that it does export. Every thread that loads the module finds its own copy in the same way.
import type { AnyFunction, Reference } from '@pariter/transfer';
import { membersOf } from './exports.js';
import { scopeReader } from './reader.js';
import { locate } from './scripts.js';
import { tryRead } from './try-read.js';

/** How many of a module's functions are tried, and how many of those must be its own. */
const MOST_TRIED = 40;
const MOST_OWN = 3;

const byModule = new Map<string, Map<unknown, Reference>>();
const scopesByFunction = new WeakMap<object, readonly object[]>();

/** Finds a value among the variables of the module that has these exports. */
export function findInModule(
  value: unknown,
  root: Reference,
  exports: unknown,
  path: string,
): Reference | undefined {
  if (!byModule.has(path)) byModule.set(path, indexVariables(root, exports, path));
  return byModule.get(path)!.get(value);
}

/** The value of a variable that a reference names, around the function that its path leads to. */
export function readVariable(
  fn: object,
  { depth, name }: NonNullable<Reference['variable']>,
): unknown {
  if (!scopesByFunction.has(fn)) {
    const scopes = scopeReader.read(fn as AnyFunction)?.scopes ?? [];
    scopesByFunction.set(
      fn,
      scopes.map(({ variables }) => variables),
    );
  }
  return scopesByFunction.get(fn)![depth]?.[name as keyof object];
}

function indexVariables(root: Reference, exports: unknown, file: string): Map<unknown, Reference> {
  const found = new Map<unknown, Reference>();
  let own = 0;
  for (const [fn, path] of functionsIn(exports).slice(0, MOST_TRIED)) {
    const { scopes = [], position } = scopeReader.read(fn) ?? {};
    const url = position && locate(position)?.url;
    if (
      url === undefined ||
      (url !== file && url !== process.getBuiltinModule('node:url').pathToFileURL(file).href)
    )
      continue;
    scopes.forEach(({ variables }, depth) => {
      for (const name of Object.keys(variables)) {
        const value = tryRead(variables, name);
        const hasIdentity = Object(value) === value || typeof value === 'symbol';
        if (hasIdentity && !found.has(value))
          found.set(value, { ...root, path, variable: { depth, name } });
      }
    });
    if (++own === MOST_OWN) break;
  }
  return found;
}

/** The functions among a module's exports and their members, shortest path first. */
function functionsIn(exports: unknown): [AnyFunction, string[]][] {
  const found: [AnyFunction, string[]][] = [];
  let level: [unknown, string[]][] = [[exports, []]];
  for (let depth = 0; depth < 4 && found.length < MOST_TRIED; depth++) {
    for (const [value, path] of level)
      if (typeof value === 'function') found.push([value as AnyFunction, path]);
    level = level
      .slice(0, MOST_TRIED)
      .flatMap(([value, path]) =>
        Object(value) === value
          ? membersOf(value as object).map(([key, member]): [unknown, string[]] => [
              member,
              [...path, key],
            ])
          : [],
      );
  }
  return found;
}
