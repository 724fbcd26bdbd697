// Keeps replayed code from changing the world, and from reading one that the caller did not see.
// The checks stay in place once they are installed, and act only in the async context of a replay.
import { binding, watchFiles } from './file-rules.js';
import { allBut, always, BlockedError, currentGuarded, type Guarded } from './guarded-context.js';
import {
  MUTED,
  originals,
  type Rule,
  runAs,
  unlessLoading,
  varies,
  watch,
} from './guarded-context.js';
import { watchLoadedModules } from './module-rules.js';

export const READS_CLOCK = 'reads the clock';

/** What guarded code has had filled from a random source. */
export const randomBytes = new WeakSet<object>();

let isInstalled = false;

/** Calls `action` under the guard. */
export function guard<T>(guarded: Guarded, action: () => T): T {
  return guardUntilLifted(guarded, action)[0];
}

/** As `guard`, until the second result is called. */
export function guardUntilLifted<T>(
  guarded: Guarded,
  action: () => T,
): [result: T, lift: () => void] {
  if (!isInstalled) install();
  isInstalled = true;
  watchLoadedModules();
  return runAs(guarded, action);
}

function install(): void {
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

  watch(BroadcastChannel.prototype, /^postMessage$/, always('sends a message'));
  watchStorage();
  watchLoading();
  watchEnvironment();
  process.on('uncaughtException', ignoreIfOfReplay);
  builtin('node:module').syncBuiltinESMExports();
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
  const { Temporal } = globalThis as { Temporal?: { Now: object } };
  // It cannot be shifted, as `Date` is.
  watch(Temporal?.Now, allBut(/^timeZoneId$/), (_args, guarded) =>
    guarded.isLoading ? undefined : varies(guarded, READS_CLOCK),
  );
  watch(process.hrtime, /^bigint$/, clock);
  watch(process, /^(hrtime|uptime)$/, clock);
  watch(Object.getPrototypeOf(performance), /^now$/, clock);
}

/** `localStorage` is a file, and any of its properties may be written. */
function watchStorage(): void {
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, 'localStorage');
  if (!descriptor?.get) return;
  watch(descriptor, /^get$/, unlessLoading('uses localStorage'));
  Object.defineProperty(globalThis, 'localStorage', descriptor);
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
        watchLoadedModules();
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
