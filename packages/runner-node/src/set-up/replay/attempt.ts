import { EVERY_NAME, fingerprint } from '../fingerprint.js';
import { type ReplayStep, splitVariable } from '../plan.js';
import { guard, type Guarded, READS_CLOCK } from './guard.js';
import type { LiveScope } from './scope.js';

/** Another year, month, day, hour, minute, second and millisecond. */
const OTHER_TIME_MS = Date.UTC(1971, 1, 3, 1, 1, 1, 1);

/** Runs a step under the guard, and gives the reason if it failed. */
export async function attempt(step: ReplayStep, scope: LiveScope): Promise<string | undefined> {
  const guarded: Guarded = {
    isLoading: step.kind !== 'statement',
    clockShiftMs: step.isDeclarator ? 0 : undefined,
  };
  let failure = await runGuarded(step, scope, guarded);
  if (!failure && guarded.clockReads && (await keepsTime(step, scope))) failure = READS_CLOCK;
  return failure && `${step.label} ${failure}`;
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
async function keepsTime(step: ReplayStep, scope: LiveScope): Promise<boolean> {
  const names = step.declares.map((variable) => splitVariable(variable)[1]);
  const read = (): unknown[] => names.map((name) => scope.get(name));
  const first = read();
  const digest = fingerprint(first, EVERY_NAME);
  const failure = await runGuarded(step, scope, { isLoading: false, clockShiftMs: OTHER_TIME_MS });
  const differs = failure !== undefined || fingerprint(read(), EVERY_NAME) !== digest;
  names.forEach((name, at) => scope.set(name, first[at]));
  return differs;
}
