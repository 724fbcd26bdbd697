import { CaptureError, Lru, type SetUpFinder, type SetUpRunner } from '@pariter/transfer';
import { modules } from '../../scopes/modules.js';
import { privateFieldsOf } from '../../scopes/reader.js';
import { fingerprint } from '../fingerprint.js';
import {
  KEPT,
  type ReplayScope,
  type ReplayStep,
  type ReplayVariable,
  type SetUpPlan,
  splitVariable,
} from '../plan.js';
import { adoptTimes, attempt, type Outcome } from './attempt.js';
import { guard } from './guard.js';
import type { Guarded } from './guarded-context.js';
import { kept, LiveScope } from './scope.js';

const MOST_VALUES = 1024;
/** How often a call is repeated to see whether its answer changes. A coin then shows both sides. */
const PROBES = 24;
const PROBE_MS = 20;

const FIX = 'Do the set-up in everyThread(), or make the value in using().';

const scopes = new Map<string, LiveScope>();
const values = new Lru<string, unknown>(MOST_VALUES);
/** Variables that lack what a failed step would have given them, each with the reason. */
const missing = new Map<ReplayVariable, string>();
/** The first step of a plan that failed. */
const failures = new WeakMap<SetUpPlan, string>();
/** The plans that this worker has followed, for the tasks that it spawns. */
const followed = new Map<string, SetUpPlan>();
const timeVerdicts = new Lru<string, boolean>(MOST_VALUES);
let queue: Promise<unknown> = Promise.resolve();

/** On a worker, the set-up of a spawned task is all that the worker itself has been given. */
export const followedSetUp: SetUpFinder = () => {
  const plans = [...followed.values()].map((plan) => ({ ...plan, doubt: undefined }));
  return { plans: () => plans, hasSteps: false, isSure: true, missing: [], classes: [] };
};

/** Repeats the application's set-up on a worker. */
export const setUpRunner: SetUpRunner = {
  run(plans) {
    // One at a time, since two runs may need the same step.
    const done = queue.then(async () => {
      for (const plan of plans as SetUpPlan[]) await follow(plan);
    });
    queue = done.catch(() => {});
    return done;
  },

  valueOf: (id) => values.get(id),

  verify(plans) {
    for (const plan of plans as SetUpPlan[]) {
      const doubt = failures.get(plan) ?? plan.doubt;
      if (doubt === undefined) continue;
      if (isAsOnCaller(plan)) continue;
      throw new CaptureError(
        `Workers would not have the same set-up as the calling thread: ${doubt}. ${FIX}`,
      );
    }
  },

  changesFromCallToCall(call) {
    const guarded: Guarded = { isLoading: false };
    const answers = new Set<string>();
    const deadline = performance.now() + PROBE_MS;
    try {
      for (
        let n = 0;
        n < PROBES && answers.size < 2 && (n < 3 || performance.now() < deadline);
        n++
      ) {
        const answer = guard(guarded, call);
        if (answer instanceof Promise) return (answer.catch(() => {}), false);
        answers.add(fingerprint([[answer]]));
      }
    } catch {
      return false;
    }
    // What reads the clock or a random source has no one answer in a loop either.
    return answers.size > 1 && guarded.blocked === undefined;
  },
};

async function follow(plan: SetUpPlan): Promise<void> {
  plan.scopes.forEach(open);
  for (const step of plan.steps) {
    const scope = scopes.get(step.scope)!;
    if (!scope.steps.has(step.id)) {
      const obstacle = obstacleTo(step, scope);
      const { failure, clockReads }: Outcome = obstacle
        ? { failure: obstacle }
        : await attempt(step, scope, plan.check);
      scope.steps.set(step.id, { step, failure, clockReads });
      for (const variable of step.declares) {
        if (failure) missing.set(variable, failure);
        else missing.delete(variable);
      }
    }
    const { failure } = scope.steps.get(step.id)!;
    if (failure && !failures.has(plan)) failures.set(plan, failure);
  }
  for (const { variable, value } of plan.current) {
    const [scope, name] = splitVariable(variable);
    scopes.get(scope)?.set(name, value);
    missing.delete(variable);
  }
  const needed = [
    ...plan.values.map(({ variable }) => variable),
    ...plan.steps.flatMap((step) => (hasRun(step) ? step.readsLater : [])),
  ];
  const reason = needed.map((variable) => missing.get(variable)).find(Boolean);
  if (reason)
    throw new CaptureError(
      `Workers cannot repeat the set-up that a callback needs: ${reason}. ${FIX}`,
    );
  for (const { id, variable, path } of plan.values)
    values.set(id, path.reduce(memberOf, read(variable)));
  const needsCheck = failures.has(plan) || plan.doubt !== undefined;
  // A module that does not load here fails the check.
  for (const root of needsCheck ? plan.check.roots : [])
    await modules.prepare(root)?.catch(() => {});
  if (failures.has(plan) && (await differsOnlyInTime(plan))) failures.delete(plan);
  followed.set(plan.steps.map(({ id }) => id).join(), plan);
}

const stateOf = ({ check, values: made }: SetUpPlan): unknown[] => [
  ...check.roots.map((root) => modules.load(root)),
  ...made.map(({ id }) => values.get(id)),
];

const isAsOnCaller = (plan: SetUpPlan): boolean =>
  fingerprint(stateOf(plan), plan.check) === plan.check.digest;

/** Whether the plan's only failures are looks at the clock, and those have been made good. */
async function differsOnlyInTime(plan: SetUpPlan): Promise<boolean> {
  const failed = plan.steps.filter(({ scope, id }) => scopes.get(scope)!.steps.get(id)!.failure);
  const timed = failed.flatMap((step) => {
    const scope = scopes.get(step.scope)!;
    const { clockReads } = scope.steps.get(step.id)!;
    return clockReads ? { step, scope, clockReads } : [];
  });
  if (plan.doubt !== undefined || timed.length < failed.length) return false;
  const key = `${plan.check.digest} ${failed.map(({ id }) => id).join()}`;
  const readState = () => [...stateOf(plan), ...failed.flatMap(({ writes }) => writes.map(read))];
  try {
    // Running the steps again is a last resort, since it spoils the state unless it changes nothing.
    return (
      timeVerdicts.get(key) ??
      timeVerdicts.set(key, isAsOnCaller(plan) || (await adoptTimes(timed, readState, plan.check)))
    );
  } catch {
    // A module that does not load here fails the check.
    return false;
  }
}

const hasRun = ({ scope, id }: ReplayStep): boolean => {
  const { failure, clockReads } = scopes.get(scope)!.steps.get(id)!;
  return !failure || clockReads !== undefined;
};

function open(description: ReplayScope): void {
  const parent = description.parent === undefined ? undefined : scopes.get(description.parent);
  const known = scopes.get(description.id);
  if (known && known.parent === parent && known.description.version === description.version)
    known.description = description;
  else scopes.set(description.id, new LiveScope(description, parent));
}

function obstacleTo(step: ReplayStep, { steps }: LiveScope): string | undefined {
  if (step.problem) return `${step.label} ${step.problem}`;
  const lacking = step.reads.find(
    (variable) => missing.has(variable) && !step.declares.includes(variable),
  );
  if (lacking) return missing.get(lacking);
  // An earlier plan may have left this step out, and run what came after it.
  const changed = [...steps.values()].find(
    ({ step: other }) =>
      other.offset > step.offset &&
      /^[\w$]+\s*[-+*/]?=[^=]/.test(other.code) &&
      other.writes.some((variable) => step.reads.includes(variable)),
  );
  return changed && `${step.label} would see what ${changed.step.label} did later`;
}

function read(variable: ReplayVariable): unknown {
  if (variable.startsWith(KEPT)) return kept.get(variable.slice(KEPT.length));
  const [scope, name] = splitVariable(variable);
  return scopes.get(scope)?.get(name);
}

function memberOf(holder: unknown, key: string): unknown {
  if (holder === undefined || holder === null) return undefined;
  return key.startsWith('#') ? privateFieldsOf(holder)[key] : holder[key as keyof object];
}
