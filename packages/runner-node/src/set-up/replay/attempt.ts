import { EVERY_NAME, fingerprint, timedStateOf, timeOf, type WalkRules } from '../fingerprint.js';
import { type ReplayStep, splitVariable, type StateCheck } from '../plan.js';
import { guard, READS_CLOCK } from './guard.js';
import type { Guarded } from './guarded-context.js';
import type { LiveScope } from './scope.js';

/** Another year, month, day, hour, minute, second and millisecond. */
const OTHER_TIME_MS = Date.UTC(1971, 1, 3, 1, 1, 1, 1);

export interface Outcome {
  /** Why this thread may now differ from the caller. */
  readonly failure: string | undefined;
  /** If the only reason is that a statement looked at the clock: how often it did. */
  readonly clockReads?: number | undefined;
}

/** Runs a step under the guard. */
export async function attempt(
  step: ReplayStep,
  scope: LiveScope,
  check: StateCheck,
): Promise<Outcome> {
  const guarded: Guarded = { isLoading: step.kind !== 'statement', clockShiftMs: 0 };
  const failure = await runGuarded(step, scope, guarded);
  if (failure) return { failure: `${step.label} ${failure}` };
  const { clockReads } = guarded;
  if (
    !clockReads ||
    (step.isDeclarator && !(await keepsTime(step, scope, { ...check, names: EVERY_NAME })))
  )
    return { failure: undefined };
  return {
    failure: `${step.label} ${READS_CLOCK}`,
    clockReads: step.declares.length === 0 ? clockReads : undefined,
  };
}

/** A statement that has run, and looked at the clock. */
export interface TimedStep {
  readonly step: ReplayStep;
  readonly scope: LiveScope;
  readonly clockReads: number;
}

/**
 * Gives the `Date`s that such statements left the caller's times, as a logger keeps that of its last
 * line. False if they left more of the time than that, which running them at other times shows.
 */
export async function adoptTimes(
  steps: readonly TimedStep[],
  readState: () => unknown[],
  check: StateCheck,
): Promise<boolean> {
  const before = timedStateOf(readState(), check);
  for (const [at, { step, scope, clockReads }] of steps.entries()) {
    const guarded: Guarded = { isLoading: false, clockShiftMs: OTHER_TIME_MS * (at + 1) };
    // One that now reads the clock less often has kept what it read the first time.
    if ((await runGuarded(step, scope, guarded)) || guarded.clockReads !== clockReads) return false;
  }
  const after = timedStateOf(readState(), check);
  if (after.timelessDigest !== before.timelessDigest) return false;
  return [...after.times].every(([place, time]) => {
    const wanted = check.times?.get(place);
    if (wanted !== undefined && typeof time !== 'number') Date.prototype.setTime.call(time, wanted);
    return timeOf(time) === wanted;
  });
}

async function runGuarded(
  step: ReplayStep,
  scope: LiveScope,
  guarded: Guarded,
): Promise<string | undefined> {
  let thrown;
  try {
    await (step.kind === 'trusted' ? scope.run(step) : guard(guarded, () => scope.run(step)));
  } catch (error) {
    thrown = `throws on a worker (${String((error as Partial<Error> | null)?.message ?? error)})`;
  }
  // What it started without waiting gets a turn, in which the guard may stop that too.
  if (step.kind === 'statement')
    await new Promise(process.getBuiltinModule('node:timers').setImmediate);
  return guarded.blocked ?? thrown;
}

/**
 * Whether the value that a declarator makes depends on when it is made. A logger may look at the
 * clock just to learn its format.
 */
async function keepsTime(step: ReplayStep, scope: LiveScope, rules: WalkRules): Promise<boolean> {
  const names = step.declares.map((variable) => splitVariable(variable)[1]);
  const read = (): unknown[] => names.map((name) => scope.get(name));
  const first = read();
  const digest = fingerprint(first, rules);
  const failure = await runGuarded(step, scope, { isLoading: false, clockShiftMs: OTHER_TIME_MS });
  const differs = failure !== undefined || fingerprint(read(), rules) !== digest;
  names.forEach((name, at) => scope.set(name, first[at]));
  return differs;
}
