import type { PackedCallbacks, PackedState } from '../bundle.js';
import { describeDoubt, refuseState } from '../errors.js';
import type { Guard, ImportChecks } from '../state/checks.js';
import type { StateWatch } from '../state/watch.js';
import type { CallChecks } from '../types.js';
import type { ReviveOptions } from './cache.js';
import type { Receiver } from './receiver.js';

/** What is near is compared after every piece. */
const NEAR_MS = 0.09;

/** The checks for callbacks that a worker has just rebuilt. */
export function checksOf(
  options: ReviveOptions,
  receiver: Receiver,
  { state, subject }: PackedCallbacks,
  imports?: ImportChecks,
): CallChecks | undefined {
  if ((!state || state.settings) && !imports) return undefined;
  const { load, isRandomPool, guard: guardEffects } = options.checks!;
  const watch = state?.roots.length ? watchOf(options, receiver, state) : undefined;
  if (!imports) receiver.captured.constants = watch?.constants;
  const { mayVary } = state?.unguarded ?? {};
  // The guard slows the clock and random sources down for good, and closed code needs none.
  const guard: Guard =
    mayVary === undefined
      ? guardEffects
      : async (call) => ({ result: await call(), isBlocked: false, mayVary });
  return new (load().WorkerChecks)({ watch, imports, guard, isRandomPool, subject: subject! });
}

/** For a run that has no such checks: throws, or gives a warning, if modules lack a setting of the caller's. */
export function checkSettings(
  options: ReviveOptions,
  receiver: Receiver,
  { state, subject }: PackedCallbacks,
): string | undefined {
  if (!state?.settings) return undefined;
  const { summaries, onlyWarns } = state.settings;
  const watch = watchOf(options, receiver, state);
  const problem = options.checks!.load().compareSettings(watch, summaries);
  if (!problem) return undefined;
  const refusal = refuseState(subject!, problem);
  if (onlyWarns) return describeDoubt(refusal);
  throw refusal;
}

function watchOf(
  { checks, modules }: ReviveOptions,
  receiver: Receiver,
  state: PackedState,
): StateWatch {
  const roots = state.roots.map((root) => ({ ...root, value: receiver.valueOf(root.value) }));
  return new (checks!.load().StateWatch)(roots, state.words, {
    reader: checks!.reader,
    modules,
    nearMs: NEAR_MS,
    isApart: receiver.apartFromData(),
    isLarge: state.hasLargeModules,
  });
}
