// Which code is guarded, and how a function of the platform is put under a rule.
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
export type Rule = (
  args: unknown[],
  guarded: Guarded,
  receiver: unknown,
) => string | typeof MUTED | undefined;
export const MUTED = Symbol('muted');

export class BlockedError extends Error {}

let storage: AsyncLocalStorage<Guarded> | undefined;
/** How many guarded pieces of code may still be running. */
let unlifted = 0;
const lifted = new WeakSet<Guarded>();

/** Calls `action` as guarded code. Following async contexts slows every promise down, so that stops once all are lifted. */
export function runAs<T>(guarded: Guarded, action: () => T): [result: T, lift: () => void] {
  storage ??= new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)<Guarded>();
  unlifted++;
  const lift = (): void => {
    lifted.add(guarded);
    if (--unlifted === 0) storage!.disable();
  };
  return [storage.run(guarded, action), lift];
}

export function currentGuarded(): Guarded | undefined {
  const guarded = unlifted > 0 ? storage!.getStore() : undefined;
  return guarded && !lifted.has(guarded) ? guarded : undefined;
}

/** The verdict on code that reads what it may not find the same again. */
export function varies(guarded: Guarded, what: string): string | undefined {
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

export const originals = new WeakMap<object, object>();

/** What a value is on a thread that has no guard. */
export const unguarded = <T>(value: T): T => (originals.get(value as object) as T) ?? value;

export function watch(holder: unknown, names: Pick<RegExp, 'test'>, rule: Rule): void {
  for (const name of Object.getOwnPropertyNames(holder ?? {}).filter((key) => names.test(key))) {
    const original: unknown = Object.getOwnPropertyDescriptor(holder, name)?.value;
    if (typeof original !== 'function' || originals.has(original)) continue;
    const isAllowed = (args: unknown[], receiver?: unknown): boolean => {
      const guarded = currentGuarded();
      const verdict = guarded && rule(args, guarded, receiver);
      if (typeof verdict === 'string') block(verdict);
      return verdict === undefined;
    };
    const checked = new Proxy(original as Method, {
      apply: (fn, self, args) =>
        isAllowed(args, self) ? Reflect.apply(fn, self, args) : pretend(args),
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

export const always =
  (what: string): Rule =>
  () =>
    what;
export const unlessLoading =
  (what: string): Rule =>
  (_args, { isLoading }) =>
    isLoading ? undefined : what;

/** The names that are not in a list. */
export const allBut = (allowed: RegExp): Pick<RegExp, 'test'> => ({
  test: (name) => !allowed.test(name),
});
