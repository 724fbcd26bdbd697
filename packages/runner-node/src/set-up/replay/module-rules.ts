// Guarded code may use those of Node's modules that are listed here. Any other may change the world.
import { allBut, type Rule, watch } from './guarded-context.js';

/** They compute, or reach the world only through functions that have rules of their own. */
const ALLOWED = new RegExp(
  '^(_\\w+|assert|async_hooks|buffer|child_process|console|constants|crypto|dgram|diagnostics_channel|' +
    'dns|domain|events|fs|http|http2|https|inspector|module|net|os|path|perf_hooks|process|punycode|' +
    'querystring|readline|stream|string_decoder|sys|timers|tls|tty|url|util|v8|vm|worker_threads|zlib|' +
    'internal)(/|$)',
);

let seen = 0;

/** A database in memory is the thread's own. */
const isInMemory = ([path]: unknown[], receiver: unknown): boolean =>
  path === ':memory:' ||
  (receiver as { location?: () => unknown } | undefined)?.location?.() === null;

/** Puts the other modules under the guard, as far as they have been loaded. */
export function watchLoadedModules(): void {
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  const entries = moduleLoadList.slice(seen);
  seen = moduleLoadList.length;
  for (const entry of entries) {
    const name = /^NativeModule (.+)/.exec(entry)?.[1];
    const exports = name && !ALLOWED.test(name) && process.getBuiltinModule(`node:${name}`);
    if (!exports) continue;
    const rule: Rule = (args, { isLoading }, receiver) =>
      isLoading || isInMemory(args, receiver) ? undefined : `uses node:${name}`;
    for (const { value } of Object.values(Object.getOwnPropertyDescriptors(exports)))
      if (typeof value === 'function')
        watch((value as { prototype?: object }).prototype, /^(exec|prepare|open)$/, rule);
    watch(exports, allBut(/^$/), rule);
    process.getBuiltinModule('node:module').syncBuiltinESMExports();
  }
}
