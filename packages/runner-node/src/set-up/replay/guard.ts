// Keeps replayed code from changing the world, and from reading one that the caller did not see.
// The checks stay in place once they are installed, and act only in the async context of a replay.
import type { AsyncLocalStorage } from 'node:async_hooks';

/** One guarded piece of code, and all that it starts. */
export interface Guarded {
  /** Whether it is loading a package, which may read the clock and load addons as any import does. */
  isLoading: boolean;
  /** The first thing that it was kept from. It counts even if the code caught the error. */
  blocked?: string;
  /** If it is set, the code may read the clock, and `Date` is this far off. */
  readonly clockShiftMs?: number | undefined;
  clockReads?: number;
  /** If it is present, the code may read what can differ from time to time, and this says whether it has. */
  mayVary?: boolean;
}

type Method = (this: unknown, ...args: unknown[]) => unknown;
/** Gives what a call would do that it must not, or `MUTED` to drop it without complaint. */
type Rule = (args: unknown[], guarded: Guarded) => string | typeof MUTED | undefined;
const MUTED = Symbol('muted');

export const READS_CLOCK = 'reads the clock';

class BlockedError extends Error {}

let storage: AsyncLocalStorage<Guarded> | undefined;

/** Calls `action` under the guard. */
export function guard<T>(guarded: Guarded, action: () => T): T {
  return guardUntilLifted(guarded, action)[0];
}

/** How many guarded pieces of code may still be running. */
let unlifted = 0;
const lifted = new WeakSet<Guarded>();

/** As `guard`. Following async contexts slows every promise down, so it stops once all are lifted. */
export function guardUntilLifted<T>(
  guarded: Guarded,
  action: () => T,
): [result: T, lift: () => void] {
  storage ??= install();
  unlifted++;
  const lift = (): void => {
    lifted.add(guarded);
    if (--unlifted === 0) storage!.disable();
  };
  return [storage.run(guarded, action), lift];
}

function currentGuarded(): Guarded | undefined {
  const guarded = unlifted > 0 ? storage!.getStore() : undefined;
  return guarded && !lifted.has(guarded) ? guarded : undefined;
}

/** The verdict on code that reads what it may not find the same again. */
function varies(guarded: Guarded, what: string): string | undefined {
  if (guarded.mayVary === undefined) return what;
  guarded.mayVary = true;
  return undefined;
}

/** Throws if this is guarded code, which must not do `what`. */
export function block(what: string): void {
  const guarded = currentGuarded();
  if (!guarded) return;
  guarded.blocked ??= what;
  throw new BlockedError(`Set-up that is replayed on a worker ${what}.`);
}

/** What guarded code has had filled from a random source. */
export const randomBytes = new WeakSet<object>();

const originals = new WeakMap<object, object>();

/** What a value is on a thread that has no guard. */
export const unguarded = <T>(value: T): T => (originals.get(value as object) as T) ?? value;

function watch(holder: unknown, names: RegExp, rule: Rule): void {
  for (const name of Object.getOwnPropertyNames(holder ?? {}).filter((key) => names.test(key))) {
    const original: unknown = Object.getOwnPropertyDescriptor(holder, name)?.value;
    if (typeof original !== 'function') continue;
    const isAllowed = (args: unknown[]): boolean => {
      const guarded = currentGuarded();
      const verdict = guarded && rule(args, guarded);
      if (typeof verdict === 'string') block(verdict);
      return verdict === undefined;
    };
    const checked = new Proxy(original as Method, {
      apply: (fn, self, args) => (isAllowed(args) ? Reflect.apply(fn, self, args) : pretend(args)),
      construct: (fn, args, type) => (
        isAllowed(args),
        Reflect.construct(fn, args, type === checked ? fn : type) as object
      ),
    }) as Method;
    originals.set(checked, original);
    Reflect.set(holder as object, name, checked);
  }
}

/** Answers a write of output as if it had happened. */
function pretend(args: unknown[]): number {
  const data = args.find((arg) => typeof arg === 'string' || ArrayBuffer.isView(arg));
  const length = data === undefined ? 0 : Buffer.byteLength(data as string);
  const done = args.at(-1);
  if (typeof done === 'function') process.nextTick(done, null, length);
  return length || 1;
}

const always =
  (what: string): Rule =>
  () =>
    what;
const unlessLoading =
  (what: string): Rule =>
  (_args, { isLoading }) =>
    isLoading ? undefined : what;

function install(): AsyncLocalStorage<Guarded> {
  const builtin = process.getBuiltinModule;
  watchFiles();
  const network = always('uses the network');
  watch(builtin('node:net').Socket.prototype, /^connect$/, network);
  watch(builtin('node:net').Server.prototype, /^listen$/, network);
  watch(builtin('node:dgram').Socket.prototype, /^(bind|connect|send)$/, network);
  for (const dns of [builtin('node:dns'), builtin('node:dns/promises')])
    watch(dns, /^(lookup|resolve|reverse)/, network);
  watch(globalThis, /^fetch$/, network);

  const child = always('starts a process');
  watch(builtin('node:child_process'), /Sync$/, child);
  watch(
    (builtin('node:child_process').ChildProcess as { prototype: object }).prototype,
    /^spawn$/,
    child,
  );
  watch(binding('spawn_sync'), /^spawn$/, child);
  watch(builtin('node:worker_threads'), /^Worker$/, always('starts a thread'));
  watch(process, /^(exit|abort|kill|chdir)$/, always('controls the process'));
  watch(process, /^dlopen$/, unlessLoading('loads a native addon'));
  watch(process, /^emitWarning$/, () => MUTED);
  for (const stream of [process.stdout, process.stderr]) {
    watch(Object.assign(stream, { write: stream.write }), /^write$/, () => MUTED);
  }

  watchClock();
  const random: Rule = ([first], guarded) => {
    if (ArrayBuffer.isView(first)) randomBytes.add(first);
    return guarded.isLoading ? undefined : varies(guarded, 'reads a random source');
  };
  watch(Math, /^random$/, random);
  watch(builtin('node:crypto'), /^(random|generateKey|generatePrime)/, random);
  watch(Object.getPrototypeOf(globalThis.crypto), /^(getRandomValues|randomUUID)$/, random);

  watchLoading();
  watchEnvironment();
  process.on('uncaughtException', ignoreIfOfReplay);
  builtin('node:module').syncBuiltinESMExports();
  return new (builtin('node:async_hooks').AsyncLocalStorage)<Guarded>();
}

/** What a replay leaves for later, such as a timer, must not end the worker when it fails. */
function ignoreIfOfReplay(error: unknown): void {
  const isUnheard = process.listenerCount('uncaughtException') === 1;
  const isOfReplay = error instanceof BlockedError || currentGuarded() !== undefined;
  if (isUnheard && !isOfReplay) throw error;
}

function watchClock(): void {
  const clock: Rule = (_args, guarded) => {
    if (guarded.isLoading) return undefined;
    guarded.clockReads = (guarded.clockReads ?? 0) + 1;
    return guarded.clockShiftMs === undefined ? READS_CLOCK : undefined;
  };
  const { now } = Date;
  Date.now = () => now() + (currentGuarded()?.clockShiftMs ?? 0);
  watch(Date, /^now$/, clock);
  const original = Date;
  globalThis.Date = Date.prototype.constructor = new Proxy(Date, {
    apply: (type) => new type(Date.now()).toString(),
    construct: (type, args, final) =>
      Reflect.construct(
        type,
        args.length === 0 && currentGuarded() ? [Date.now()] : args,
        final === Date ? type : final,
      ) as object,
  });
  originals.set(Date, original);
  watch(process.hrtime, /^bigint$/, clock);
  watch(process, /^(hrtime|uptime)$/, clock);
  watch(Object.getPrototypeOf(performance), /^now$/, clock);
}

const CHANGES_FILES =
  /^(append|copy|cp|l?chmod|[fl]?chown|fchmod|[fl]?utimes|f?truncate|link|mkdir|mkdtemp|rename|rm|symlink|unlink|writeFile|createWriteStream)/;

function watchFiles(): void {
  const fs = process.getBuiltinModule('node:fs');
  const { statSync, constants } = fs;
  const startedAt = Date.now() - process.uptime() * 1000;
  const writes = (args: unknown[]) => (args[0] === 1 || args[0] === 2 ? MUTED : 'writes to a file');
  const reads: Rule = ([path], guarded) => {
    const { isLoading } = guarded;
    if (path === 0) return 'reads standard input';
    if (
      typeof path === 'number' ||
      (isLoading && typeof path === 'string' && path.includes('node_modules'))
    )
      return undefined;
    try {
      const stats = statSync(path as string, { throwIfNoEntry: false });
      if (stats?.isCharacterDevice() || stats?.isFIFO()) return `reads from ${String(path)}`;
      return stats && stats.ctimeMs > startedAt
        ? varies(guarded, `reads ${String(path)}, which has changed since the program started`)
        : undefined;
    } catch {
      return undefined;
    }
  };
  const writable = constants.O_WRONLY | constants.O_RDWR | constants.O_CREAT | constants.O_TRUNC;
  const opens: Rule = (args, guarded) => {
    const [, flags = 'r'] = args;
    const isWriting =
      typeof flags === 'number'
        ? (flags & writable) !== 0
        : typeof flags === 'string' && /[wa+]/.test(flags);
    return isWriting ? 'writes to a file' : reads(args, guarded);
  };
  // The binding too, since a package may have taken its functions from `fs` before this.
  for (const holder of [fs, fs.promises, binding('fs')]) {
    watch(holder, CHANGES_FILES, writes);
    watch(holder, /^open(Sync|FileHandle)?$/, opens);
    watch(holder, /^(readFile|readdir|opendir)/, reads);
  }
  watch(fs, /^writev?(Sync)?$/, writes);
  watch(binding('fs'), /^write(Buffers?|String)$/, always('writes to a file'));
}

/** One of Node's native modules, where it still gives them out. */
function binding(name: string): unknown {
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

/** A package that set-up loads with `require` runs as it would if it were imported. */
function watchLoading(): void {
  const { prototype } = process.getBuiltinModule('node:module');
  prototype.require = new Proxy(prototype.require, {
    apply(load, self, args) {
      const guarded = currentGuarded();
      if (!guarded || guarded.isLoading) return Reflect.apply(load, self, args) as unknown;
      guarded.isLoading = true;
      try {
        return Reflect.apply(load, self, args) as unknown;
      } finally {
        guarded.isLoading = false;
      }
    },
  });
}

/** Threads share `process.env`. It has what the caller's set-up wrote, so a replay's writes are dropped. */
function watchEnvironment(): void {
  process.env = new Proxy(process.env, {
    set: (env, key, value) => currentGuarded() !== undefined || Reflect.set(env, key, value),
    deleteProperty: (env, key) =>
      currentGuarded() !== undefined || Reflect.deleteProperty(env, key),
  });
}
