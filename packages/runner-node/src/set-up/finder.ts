import type { Reference, SetUp, SetUpFinder, SetUpRequest } from '@pariter/transfer';
import { patchedMembers } from '@pariter/transfer';
import { framesOf } from '../scopes/debugger.js';
import { entryPath, packageOf, requireFrom } from '../scopes/files.js';
import { entriesOf, modules } from '../scopes/modules.js';
import { urlOfFunction } from '../scopes/reader.js';
import { currentScripts, urlOfScript } from '../scopes/scripts.js';
import { fingerprint, timedStateOf, timeOf } from './fingerprint.js';
import { exportsAny } from './package-exports.js';
import type { SetUpPlan, StateCheck } from './plan.js';
import type { PlanRequest, PlanResult } from './plan/request.js';
import { applicationSources } from './sources.js';

/** The planner needs the parser, and is loaded with it. */
export type PlanSetUp = (request: PlanRequest) => PlanResult | undefined;

/** Finds the application's set-up on the thread that ran it. No script in `ownFolder` is the application's. */
export function createSetUpFinder(planSetUp: PlanSetUp, ownFolder?: string): SetUpFinder {
  const findings = new Map<string, Pick<StateCheck, 'digest' | 'times'>>();
  const doubts = new Set<string>();
  return (request) => {
    let lacksFrames = false;
    const readFrames = () => {
      const frames = framesOf(request.site, request.isInCall);
      lacksFrames = frames.length === 0;
      return frames;
    };
    const result = planSetUp({ ...toPlanRequest(request, ownFolder), readFrames });
    if (!result) return undefined;
    const { plan, missing, classes, difference, seeding } = result;
    const made = new Map<string, unknown>([
      ...request.values.map(({ id, value }) => [id, value] as const),
      ...classes.map((type) => [request.idOf(type), type] as const),
    ]);
    const isSure = !difference && !plan?.doubt && !plan?.steps.some(({ problem }) => problem);
    let checked: SetUpPlan | undefined;
    const withCheck = (plan: SetUpPlan): SetUpPlan => {
      const { names } = plan.check;
      const rules = { names, skipsCaches: !request.mayStay };
      const roots = rootsOf(request, result.folders, names);
      // Without a doubt the digest serves only if a step fails, and the state is that of the steps.
      const key = JSON.stringify([
        plan.steps.map(({ id }) => id),
        roots,
        rules.skipsCaches,
        plan.values,
        plan.scopes.map(({ version }) => version),
      ]);
      let found = plan.doubt === undefined ? findings.get(key) : undefined;
      const mayFail = plan.doubt !== undefined || plan.steps.some(({ kind }) => kind !== 'trusted');
      if (!found && mayFail) {
        const state = [
          ...roots.map((root) => modules.load(root)),
          ...plan.values.map(({ id }) => made.get(id)),
        ];
        const { digest, times } = timedStateOf(state, rules);
        found = {
          digest,
          times: new Map([...times].map(([place, time]) => [place, timeOf(time)])),
        };
        findings.set(key, found);
      }
      return { ...plan, check: { roots, ...rules, ...found } };
    };
    const plans = (): unknown[] => (plan ? [(checked ??= withCheck(plan))] : []);
    // Items fill caches, so a doubt is best settled on the state before the first one.
    if (plan?.doubt !== undefined && !doubts.has(plan.doubt)) {
      doubts.add(plan.doubt);
      plans();
    }
    return {
      plans,
      hasSteps: !!plan,
      folders: result.folders,
      isSure,
      lacksFrames,
      missing,
      classes,
      difference,
      seeding,
    } satisfies SetUp;
  };
}

function toPlanRequest(
  request: SetUpRequest,
  ownFolder: string | undefined,
): Omit<PlanRequest, 'readFrames'> {
  // With the list at hand, no script is merely presumed to have no file.
  currentScripts();
  const functions = request.functions.flatMap(({ position, scopes, isCallback }) => {
    const url = urlOfScript(position.script);
    return url
      ? {
          url,
          line: position.line,
          column: position.column,
          scopes: scopes.map(({ variables }) => variables),
          isCallback,
        }
      : [];
  });
  let addons: string[] | undefined;
  const homes = functions.flatMap(({ url }) => packageOf(url) ?? []);
  return {
    ...request,
    functions,
    sources: applicationSources(homes, ownFolder),
    entryPath: entryPath(),
    addons: () =>
      (addons ??= Object.keys(requireFrom(process.execPath).cache).filter((path) =>
        path.endsWith('.node'),
      )),
    patchesBuiltIns: (folder) =>
      patchedMembers().some(({ value }) => packageOf(urlOfFunction(value) ?? '') === folder),
    passesOn: (folder) => exportsAny(folder, request.objects),
    digest: (data) => fingerprint([data]),
  };
}

/** The modules that the callbacks use, and those that export a function which the set-up names. */
function rootsOf(
  { references }: SetUpRequest,
  folders: readonly string[],
  names: readonly string[],
): Reference[] {
  const used = references.filter(({ from }) => from === 'import' || from === 'require');
  const all = [...folders.flatMap((folder) => entriesOf(folder, names)), ...used];
  return [
    ...new Map(
      all.map(({ from, module }) => [module, { from, module: module!, path: [] }]),
    ).values(),
  ];
}
