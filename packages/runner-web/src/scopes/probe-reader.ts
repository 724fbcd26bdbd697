import type { VariableScope, ScopeReader } from '@pariter/transfer';
import { listItems } from './list-items.js';
import { runProbe } from './run-probe.js';

/** Reads closures through the probes that the bundler plugin puts in them. */
export const probeReader: ScopeReader = {
  advice:
    "In a browser, captures need the bundler plugin: add vite(), esbuild(), rollup() or webpack() from 'pariter/plugin' to the build, and do not exclude this code. esbuild's serve() bypasses the plugin: use watch(), and serve the files that it writes. Or pass the value with usingClone().",

  read(fn) {
    const report = runProbe(fn);
    if (!report) return undefined;
    const scopes = report.flatMap((list, at) => {
      const before = report[at - 1];
      return typeof list === 'number' ? [] : scopeOf(list, typeof before === 'number' ? before : 0);
    });
    return { scopes };
  },
};

function scopeOf(list: () => unknown[], id: number): VariableScope {
  const names = listItems(String(list));
  const variables: Record<string, unknown> = Object.create(null);
  try {
    list().forEach((value, at) => (variables[names[at]!] = value));
  } catch {
    // Its declaration has not run yet, which is what reading the variable will then say.
    for (const name of names) Object.defineProperty(variables, name, { get: list });
  }
  return { variables, id: String(id), isSingle: id < 0 };
}
