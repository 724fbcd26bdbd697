// A worker runs the program's modules, and repeats its calls, only under the guard.
import type { GuardedOutcome } from '@pariter/transfer';
import { importerFor } from '../scopes/context.js';
import { requireFrom, toPath } from '../scopes/files.js';
import { guardUntilLifted, randomBytes } from '../set-up/replay/guard.js';
import type { Guarded } from '../set-up/replay/guarded-context.js';
import type { ModuleFile } from './listing.js';

const timers = process.getBuiltinModule('node:timers/promises');

/** How long what a module or a call has started gets to show what it does. */
const SETTLE_MS = 60;
/** Calls that go on after one was stopped get so many times as long. */
const MOST_WAITS = 50;

/** Loads a file, and gives its exports, or why it must not be used. */
export async function loadGuarded({
  id,
  isModule,
}: ModuleFile): Promise<{ exports: unknown } | { obstacle: string }> {
  const guarded: Guarded = { isLoading: true };
  const load = () =>
    isModule
      ? importerFor(toPath(id)!)(id).then((exports) => ({ exports }))
      : { exports: requireFrom(id)(id) as unknown };
  const { result, failure } = await runGuarded(guarded, load);
  if (guarded.blocked) return { obstacle: `${guarded.blocked} when it is loaded` };
  if (!failure) return result as { exports: unknown };
  return {
    obstacle: `throws on a worker (${String((failure.thrown as Partial<Error> | null)?.message ?? failure.thrown)})`,
  };
}

export const isRandomPool = (value: unknown): boolean => randomBytes.has(value as object);

/** Repeats a call. Gives undefined where the guard would not see all that it does. */
export async function repeatGuarded<T>(
  call: () => T | Promise<T>,
): Promise<GuardedOutcome<T> | undefined> {
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  const hasAddon = Object.keys(requireFrom(process.execPath).cache).some((path) =>
    path.endsWith('.node'),
  );
  if (hasAddon || moduleLoadList.some((entry) => /sqlite|webstorage/.test(entry))) return undefined;
  const guarded: Guarded = { isLoading: false, clockShiftMs: 0, mayVary: false };
  const { result } = await runGuarded(guarded, call);
  const { blocked, clockReads = 0, mayVary = false } = guarded;
  return {
    result: result as T,
    isBlocked: blocked !== undefined,
    mayVary: mayVary || clockReads > 0,
  };
}

async function runGuarded(
  guarded: Guarded,
  action: () => unknown,
): Promise<{ result?: unknown; failure?: { thrown: unknown } }> {
  const isIdle = noteResources();
  const [running, lift] = guardUntilLifted(
    guarded,
    () => new Promise((resolve) => resolve(action())),
  );
  let isWaiting = true;
  // Code that is stopped inside a callback may never settle its promise.
  const stopped = async (): Promise<undefined> => {
    for (let waits = 0; isWaiting && waits < MOST_WAITS;) {
      await timers.setTimeout(SETTLE_MS, undefined, { ref: false });
      if (guarded.blocked !== undefined)
        waits = isIdle() || guarded.isLoading ? Infinity : waits + 1;
    }
  };
  const outcome = await Promise.race([running, stopped()]).then(
    (result) => ({ result }),
    (thrown: unknown) => ({ failure: { thrown } }),
  );
  isWaiting = false;
  const deadline = performance.now() + SETTLE_MS;
  // Seen from a timer, work that goes from one immediate to the next shows too.
  do await timers.setTimeout(1, undefined, { ref: false });
  while (!isIdle() && performance.now() < deadline);
  // What is still under way stays guarded for good.
  if (isIdle()) lift();
  return outcome;
}

/** Gives a test of whether the thread waits for nothing more than it does now. */
function noteResources(): () => boolean {
  const resources = () => process.getActiveResourcesInfo().filter((name) => name !== 'MessagePort');
  const before = resources().filter((name) => name !== 'Immediate').length;
  return () => resources().length <= before;
}
