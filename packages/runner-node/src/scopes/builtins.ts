import type { Reference } from '@pariter/transfer';
import { isMainRealm, mainGlobal } from './evaluate.js';
import { ExportIndex } from './exports.js';

const index = new ExportIndex();
let loaded: readonly string[] | undefined;
let seen = 0;

/** Finds a value among the exports of the built-in modules that this thread has loaded. */
export function findBuiltin(value: object): Reference | undefined {
  // Jest's `process` has a copy of the list, which does not grow.
  loaded ??= (mainGlobal().process as { moduleLoadList?: string[] }).moduleLoadList ?? [];
  if (seen < loaded.length) {
    const names = loaded
      .slice(seen)
      .flatMap((entry) => /^NativeModule (?!internal|_)(.+)/.exec(entry)?.[1] ?? []);
    if (seen === 0) {
      names.push('module', 'process', 'util/types');
      addMainRealm();
    }
    seen = loaded.length;
    for (const name of names)
      index.add('builtin', `node:${name}`, process.getBuiltinModule(`node:${name}`), 1);
  }
  return index.get(value);
}

/** Under Jest, what Node's own closures hold, as a promisified function does, is not the sandbox's. */
function addMainRealm(): void {
  if (isMainRealm()) return;
  const { Array, Function, Promise, Reflect } = mainGlobal();
  index.add('global', 'globalThis', { Array, Function, Promise, Reflect }, 3);
  index.add('builtin', 'node:process', mainGlobal().process, 0);
}
