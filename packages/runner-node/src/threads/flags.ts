import type { WorkerOptions } from 'node:worker_threads';

const PRELOAD = /^(?:-r|--require|--import)(?:=(.*))?$/s;

/** Preloads that make modules loadable. A worker needs them to import what the application does. */
const LOADER =
  /(?:^|[\\/'"])(?:tsx|ts-node|tsimp|jiti|sucrase|esbuild-register|tsconfig-paths|@swc-node|@oxc-node|@swc[\\/]register|@babel[\\/]register|\.pnp\.c?js)(?:$|[\\/'"])/;

/** A flag, and its value if that stands apart. Node reads no flag after a value that is left alone. */
type Option = [flag: string, ...value: string[]];

function optionsOf(words: readonly string[]): Option[] {
  const options: Option[] = [];
  for (const word of words) {
    if (word.startsWith('-') || options.length === 0) options.push([word]);
    else options.at(-1)!.push(word);
  }
  return options;
}

function isOwnPreload([flag, value = '']: Option): boolean {
  const preload = PRELOAD.exec(flag);
  return preload !== null && !LOADER.test((preload[1] ?? value).replaceAll('"', ''));
}

/** The flags without the application's own preloads, which may open ports or start pools. */
export const withoutPreloads = (words: readonly string[]): string[] =>
  optionsOf(words)
    .filter((option) => !isOwnPreload(option))
    .flat();

const QUOTED = /"((?:\\.|[^"\\])*)"/gs;

/** Splits `NODE_OPTIONS` at the spaces outside double quotes, and takes the quotes off. */
function wordsOf(text: string): string[] {
  const words = text.match(/(?:"(?:\\.|[^"\\])*"|[^\s"])+/gs) ?? [];
  const unescape = (_quoted: string, inside: string) => inside.replace(/\\(.)/gs, '$1');
  return words.map((word) => word.replace(QUOTED, unescape));
}

/** Calls `start` with the options under which a worker has the process's flags but no preloads. */
export function withWorkerFlags<T>(start: (options: WorkerOptions) => T): T {
  // Shared, so that a callback sees the same variables on every thread.
  const env: WorkerOptions['env'] = process.getBuiltinModule('node:worker_threads').SHARE_ENV;
  const { NODE_OPTIONS } = process.env;
  const words = [...wordsOf(NODE_OPTIONS ?? ''), ...process.execArgv];
  const kept = withoutPreloads(words);
  if (kept.length === words.length) return start({ env });
  // Node would read the preloads from there again.
  if (NODE_OPTIONS) process.env['NODE_OPTIONS'] = '';
  try {
    return withAllowed(optionsOf(kept), (execArgv) => start({ env, execArgv }));
  } finally {
    if (NODE_OPTIONS) process.env['NODE_OPTIONS'] = NODE_OPTIONS;
  }
}

/**
 * Flags of the whole process, such as V8's, hold for a worker anyway but may not be named. Only Node
 * knows which those are, and its error lists them.
 */
function withAllowed<T>(options: readonly Option[], start: (execArgv: string[]) => T): T {
  try {
    return start(options.flat());
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
    const refused = new Set(message.match(/(?<=\s)--?[\w-]+/g));
    const allowed = options.filter(([flag]) => !refused.has(flag.replace(/=.*/s, '')));
    if (allowed.length === options.length) throw error;
    return withAllowed(allowed, start);
  }
}
