/** The folder of the installed package that holds a script. */
export function packageOf(url: string): string | undefined {
  if (!url.includes('node_modules')) return undefined;
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+[\\/]/.exec(toPath(url) ?? '')?.[0];
}

/**
 * The `require` of a file. Under Jest it is the sandbox's, which holds the modules that tests see.
 * @internal
 */
export function requireFrom(path: string): NodeJS.Require {
  return process.getBuiltinModule('node:module').createRequire(path);
}

let entry: string | undefined;

/** The path of the program's main module, or an empty string if it has none. */
export function entryPath(): string {
  if (entry !== undefined) return entry;
  // Process managers such as pm2 start a wrapper of their own, which loads the real one.
  const path = process.env.pm_exec_path ?? process.argv[1] ?? '';
  try {
    return (entry = requireFrom(path).resolve(path));
  } catch {
    return (entry = '');
  }
}

/** Whether a worker may load this file. It never runs the program, and may lack the program's loader. */
export function isLoadable(path: string): boolean {
  const stripsTypes = Boolean((process.features as { typescript?: unknown }).typescript);
  const extension = stripsTypes ? /\.([cm]?[jt]s|json|node)$/ : /\.([cm]?js|json|node)$/;
  return extension.test(path) && path !== entryPath() && !/\.(test|spec)\.\w+$/.test(path);
}

/** The path under which Node's loaders know a file or a folder. It throws if there is none. */
export function asLoaded(path: string): string {
  const { NODE_OPTIONS, NODE_PRESERVE_SYMLINKS } = process.env;
  const flags = [NODE_OPTIONS, ...process.execArgv].join(' ');
  const keepsLinks = NODE_PRESERVE_SYMLINKS === '1' || /--preserve[-_]symlinks(?![-_])/.test(flags);
  const real = process.getBuiltinModule('node:fs').realpathSync.native(path);
  return keepsLinks ? path : real;
}

/** Parsing a URL is slow, and a search asks for the same ones again and again. */
const paths = new Map<string, string>();

/** The path of a script that is a file. */
export function toPath(url: string): string | undefined {
  if (url.startsWith('file:')) {
    if (!paths.has(url)) paths.set(url, process.getBuiltinModule('node:url').fileURLToPath(url));
    return paths.get(url);
  }
  return process.getBuiltinModule('node:path').isAbsolute(url) ? url : undefined;
}

/** The file that an absolute specifier names. Vite writes them from its root, or after `/@fs`. */
export function locateAbsolute(specifier: string, importer: string): string | undefined {
  const { dirname, join } = process.getBuiltinModule('node:path');
  const { existsSync } = process.getBuiltinModule('node:fs');
  const path = toPath(specifier.replace(/^\/@fs(?=\/)/, ''));
  if (path === undefined || existsSync(path)) return path && asLoaded(path);
  for (let root = dirname(importer); root !== dirname(root); root = dirname(root)) {
    if (existsSync(join(root, path))) return asLoaded(join(root, path));
  }
  return path;
}

/** A file's text, or undefined if it cannot be read. */
export function readText(path: string): string | undefined {
  try {
    return process.getBuiltinModule('node:fs').readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}
