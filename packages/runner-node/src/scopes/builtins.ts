import { isBinding, type Reference } from '@pariter/transfer';
import { isMainRealm, mainGlobal } from './evaluate.js';
import { ExportIndex } from './exports.js';
import { urlOfFunction } from './reader.js';
import { tryRead } from './try-read.js';

const index = new ExportIndex();
/** Apart from `index`, since making it has the built-in modules load their lazy parts. */
const nested = new ExportIndex();
const builtins: string[] = [];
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
    for (const module of names.map((name) => `node:${name}`)) {
      builtins.push(module);
      index.add('builtin', module, process.getBuiltinModule(module), 1);
    }
  }
  return index.get(value) ?? findNamespace(value);
}

/** Looks also behind the built-in modules' getters, and into their members, as for `fs.promises.open`. */
export function searchBuiltins(value: object): Reference | undefined {
  const known = findBuiltin(value);
  if (known) return known;
  for (const module of builtins) {
    const exports = process.getBuiltinModule(module)!;
    // The getters of `process` open its streams, and its members belong to one thread.
    if (nested.has(module) || module === 'node:process') continue;
    const members = Object.keys(exports).filter((key) => !hasProgramsGetter(exports, key));
    // An `import` of the module reads the same members. Those that warn are not enumerable.
    const values = Object.fromEntries(members.map((key) => [key, tryRead(exports, key)]));
    nested.add('builtin', module, values);
  }
  return nested.get(value);
}

function hasProgramsGetter(exports: object, key: string): boolean {
  const { get } = Object.getOwnPropertyDescriptor(exports, key) as { get?: object };
  return get !== undefined && !isBinding(get) && urlOfFunction(get)?.startsWith('node:') !== true;
}

/** The reference to what `import * as` gives for a built-in module. */
function findNamespace(value: object): Reference | undefined {
  if (!process.getBuiltinModule('node:util').types.isModuleNamespaceObject(value)) return undefined;
  const exports = Object(tryRead(value, 'default')) as object;
  const reference = index.get(exports);
  if (reference?.from !== 'builtin' || reference.path.length > 0) return undefined;
  // What a callback does with `process` is checked member by member.
  if (reference.module === 'node:process') return undefined;
  // Another module may pass the default export on, among exports of its own.
  const names = Object.getOwnPropertyNames(value).filter((name) => name !== 'default');
  const isSame =
    names.length > 0 &&
    names.every(
      (name) => Object.hasOwn(exports, name) && tryRead(value, name) === tryRead(exports, name),
    );
  return isSame ? { ...reference, isNamespace: true } : undefined;
}

/** Under Jest, what Node's own closures hold, as a promisified function does, is not the sandbox's. */
function addMainRealm(): void {
  if (isMainRealm()) return;
  const { Array, Function, Promise, Reflect } = mainGlobal();
  index.add('global', 'globalThis', { Array, Function, Promise, Reflect }, 3);
  index.add('builtin', 'node:process', mainGlobal().process, 0);
}
