// Guarded code may read files that are as the calling thread found them, and do nothing else to any.
import { allBut, always, MUTED, type Rule, varies, watch } from './guarded-context.js';

const OPENS = /^open(Sync|FileHandle)?$/;
const READS = /^(readFile|readdir|opendir|glob)/;
/** These tell whether something is there, or what it is. */
const ASKS = /^(exists|access|l?stat|realpath|readlink)(Sync)?$/;
/** Classes, streams that open their file, and what needs a descriptor that has been opened. */
const HARMLESS = /^([A-Z_]|createReadStream$|(readv?|close|fstat|statfs)(Sync)?$|unwatchFile$)/;
const ALLOWED = new RegExp([OPENS, READS, ASKS, HARMLESS].map(({ source }) => source).join('|'));
const CHANGES_IN_BINDING =
  /^(append|copy|cp|l?chmod|[fl]?chown|fchmod|[fl]?utimes|f?truncate|link|mkdir|mkdtemp|rename|rm|symlink|unlink|writeFile)/;
/** A module that imports pariter reads these, which another thread may just have written. */
const CODE_CACHE = /[\\/]pariter-[^\\/]+\.code$/;

export function watchFiles(): void {
  const fs = process.getBuiltinModule('node:fs');
  const { dirname, resolve } = process.getBuiltinModule('node:path');
  const { statSync, constants } = fs;
  const startedAt = Date.now() - process.uptime() * 1000;
  const statOf = (path: unknown) => statSync(path as string, { throwIfNoEntry: false });

  /** A file that is missing may have been removed from the nearest folder that is there. */
  const mayHaveGone = (path: string): boolean => {
    const folder = dirname(resolve(path));
    const stats = statOf(folder);
    return stats ? stats.ctimeMs > startedAt : mayHaveGone(folder);
  };
  const reading =
    (isListed: boolean): Rule =>
    ([path], guarded) => {
      const { isLoading } = guarded;
      if (path === 0) return 'reads standard input';
      if (typeof path === 'string' && CODE_CACHE.test(path)) return undefined;
      const isOfPackage = typeof path === 'string' && path.includes('node_modules');
      if (typeof path === 'number' || (isLoading && (isOfPackage || !isListed))) return undefined;
      try {
        const stats = statOf(path);
        if (isListed && (stats?.isCharacterDevice() || stats?.isFIFO()))
          return `reads from ${String(path)}`;
        const changedAt = stats?.isDirectory() && !isListed ? stats.birthtimeMs : stats?.ctimeMs;
        const hasChanged = stats
          ? changedAt! > startedAt
          : !isLoading && !isOfPackage && typeof path === 'string' && mayHaveGone(path);
        const what = stats ? 'has changed' : 'may have been removed';
        return hasChanged
          ? varies(guarded, `reads ${String(path)}, which ${what} since the program started`)
          : undefined;
      } catch {
        return undefined;
      }
    };
  const [reads, asks] = [reading(true), reading(false)];
  const writes: Rule = ([file]) => (file === 1 || file === 2 ? MUTED : 'writes to a file');
  const writable = constants.O_WRONLY | constants.O_RDWR | constants.O_CREAT | constants.O_TRUNC;
  const opens: Rule = (args, guarded, receiver) => {
    const [, flags = 'r'] = args;
    const isWriting =
      typeof flags === 'number'
        ? (flags & writable) !== 0
        : typeof flags === 'string' && /[wa+]/.test(flags);
    return isWriting ? 'writes to a file' : reads(args, guarded, receiver);
  };
  // The binding too, since a package may have taken its functions from `fs` before this.
  const native = binding('fs');
  for (const holder of [fs, fs.promises, native]) {
    watch(holder, OPENS, opens);
    watch(holder, READS, reads);
  }
  for (const holder of [fs, fs.promises]) {
    watch(holder, ASKS, asks);
    watch(holder, /^watch/, always('watches a file'));
    watch(holder, allBut(ALLOWED), writes);
  }
  watch(native, CHANGES_IN_BINDING, writes);
  watch(native, /^write(Buffers?|String)$/, always('writes to a file'));
}

/** One of Node's native modules, where it still gives them out. */
export function binding(name: string): unknown {
  const { noDeprecation } = process;
  Reflect.set(process, 'noDeprecation', true);
  try {
    return (process as unknown as { binding(name: string): unknown }).binding(name);
  } catch {
    return undefined;
  } finally {
    Reflect.set(process, 'noDeprecation', noDeprecation);
  }
}
