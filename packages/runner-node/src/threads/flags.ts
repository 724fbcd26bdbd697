import type { WorkerOptions } from 'node:worker_threads';

const PRELOAD = /^(?:-r|--require|--import)(?:=(.*))?$/s;

/** Preloads that make modules loadable. A worker needs them to import what the application does. */
const LOADER =
  /(?:^|[\\/'"])(?:tsx|ts-node|tsimp|jiti|sucrase|esbuild-register|tsconfig-paths|@swc-node|@oxc-node|@swc[\\/]register|@babel[\\/]register|\.pnp\.c?js)(?:$|[\\/'"])/;

/** The flags without the application's own preloads, which may open ports or start pools. */
export function withoutPreloads(flags: readonly string[]): string[] {
  const kept: string[] = [];
  for (let at = 0; at < flags.length; at++) {
    const start = at;
    const preload = PRELOAD.exec(flags[at] ?? '');
    const target = preload && (preload[1] ?? flags[++at] ?? '');
    if (target === null || LOADER.test(target.replaceAll('"', ''))) {
      kept.push(...flags.slice(start, at + 1));
    }
  }
  return kept;
}

/** Splits `NODE_OPTIONS` at the spaces outside double quotes, keeping the quotes. */
const split = (options: string): string[] => options.match(/(?:"(?:\\.|[^"\\])*"|[^\s"])+/g) ?? [];

/** Calls `start` with the options under which a worker has the process's flags but no preloads. */
export function withWorkerFlags<T>(start: (options: WorkerOptions) => T): T {
  const inherited = split(process.env['NODE_OPTIONS'] ?? '');
  const nodeOptions = withoutPreloads(inherited);
  const execArgv = withoutPreloads(process.execArgv);
  // Shared, so that a callback sees the same variables on every thread. Node reads NODE_OPTIONS from
  // there, though, so leaving out a preload takes a copy.
  const threads = process.getBuiltinModule('node:worker_threads');
  const shares = nodeOptions.length === inherited.length;
  if (shares && execArgv.length === process.execArgv.length)
    return start({ env: threads.SHARE_ENV });
  const attempt = (allowed: (flag: string) => boolean) =>
    start({
      execArgv: execArgv.filter(allowed),
      env: shares
        ? threads.SHARE_ENV
        : { ...process.env, NODE_OPTIONS: nodeOptions.filter(allowed).join(' ') },
    });
  // Flags of the whole process, such as V8's, hold for a worker anyway but may not be named. Only
  // Node knows which those are, and its error lists them.
  const refused = new Set<string>();
  for (;;) {
    try {
      return attempt((flag) => !refused.has(flag) && !refused.has(flag.replace(/=.*/s, '')));
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const known = refused.size;
      if (code === 'ERR_WORKER_INVALID_EXEC_ARGV') {
        for (const [flag] of message.matchAll(/(?<=\s)--?[\w-]+/g)) refused.add(flag);
      }
      if (refused.size === known) throw error;
    }
  }
}
