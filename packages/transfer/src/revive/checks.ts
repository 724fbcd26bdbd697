import type { PackedCallbacks } from '../bundle.js';
import type { Guard, ImportChecks } from '../state/checks.js';
import type { CallChecks } from '../types.js';
import type { ReviveOptions } from './cache.js';
import type { Receiver } from './receiver.js';

/** What is near is compared after every piece. */
const NEAR_MS = 0.09;

/** The checks for callbacks that a worker has just rebuilt. */
export function checksOf(
  { checks, modules }: ReviveOptions,
  receiver: Receiver,
  { state, subject }: PackedCallbacks,
  imports?: ImportChecks,
): CallChecks | undefined {
  if (!state && !imports) return undefined;
  const { reader, load, isRandomPool } = checks!;
  const { StateWatch, WorkerChecks } = load();
  const roots =
    state?.roots.map((root) => ({ ...root, value: receiver.valueOf(root.value) })) ?? [];
  const setting = {
    reader,
    modules,
    nearMs: NEAR_MS,
    isApart: receiver.apartFromData(),
    isLarge: state?.hasLargeModules,
  };
  const watch = roots.length > 0 ? new StateWatch(roots, state!.words, setting) : undefined;
  if (!imports) receiver.captured.constants = watch?.constants;
  const { mayVary } = state?.unguarded ?? {};
  // The guard slows the clock and random sources down for good, and closed code needs none.
  const guard: Guard =
    mayVary === undefined
      ? checks!.guard
      : async (call) => ({ result: await call(), isBlocked: false, mayVary });
  return new WorkerChecks({ watch, imports, guard, isRandomPool, subject: subject! });
}
