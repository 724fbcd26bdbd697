import type { AnyNode } from 'acorn';
import type { Variable } from 'eslint-scope';
import { keptVariable, type ReplayValue } from '../plan.js';
import { fieldSubject, GLOBAL_OBJECT, moduleSubject, packageSubject } from './aliases.js';
import { type AppScript, Application, withImports } from './application.js';
import { CallerValues, isPlainData, type VisibleVariables } from './caller-values.js';
import { usesAddon } from './packages.js';
import { AppProgress, type ReachedPoint } from './progress.js';
import { findPackages, type RunPackages } from './reach.js';
import { type CrossingFunction, Relevance } from './relevance.js';
import type { PlanRequest, PlanResult, ScriptPlace, ValueToMake } from './request.js';
import { type Located, ScriptSearch } from './scripts.js';
import { Slice } from './slice.js';
import { idOf } from './steps.js';
import { calledName, isCall, isFunction } from './syntax.js';
import { Timing } from './timing.js';
import { findDifference, findDoubt, findSeeding, namesToCheck } from './verdict.js';

const applications = new WeakMap<PlanRequest['sources'], Application>();

/** Finds the set-up that a run depends on. Gives undefined, and parses nothing, if there can be none. */
export function planSetUp(request: PlanRequest): PlanResult | undefined {
  const { sources, entryPath, values } = request;
  if (!applications.has(sources)) applications.set(sources, new Application(sources, entryPath));
  const application = applications.get(sources)!;
  const packages = findPackages(application, request);
  const isEmpty = packages.related.size + packages.imported.size + values.length === 0;
  return isEmpty ? undefined : new Planner(request, application, packages).plan();
}

class Planner {
  readonly #search: ScriptSearch;
  readonly #values: CallerValues;
  readonly #timing: Timing;
  readonly #slice: Slice;
  readonly #relevance: Relevance;
  /** The scripts that workers load, whose statements therefore run there without a replay. */
  readonly #imported: Set<AppScript>;

  constructor(
    private readonly request: PlanRequest,
    application: Application,
    private readonly packages: RunPackages,
  ) {
    this.#imported = withImports(packages.imported, true);
    // Any script may change a field of a value that is made again.
    const mayPassOver = (file: AppScript): boolean =>
      request.values.length === 0 &&
      ![...file.imports.keys()].some((specifier) => packages.isImportedForEffect(file, specifier));
    const search = (this.#search = new ScriptSearch(application, mayPassOver));
    const points: ReachedPoint[] = request.site.frames.flatMap(({ file, line, column }, depth) => {
      const place = this.#locate({ url: file, line: line - 1, column: column - 1, scopes: [] });
      return place.map(({ script, offset }) => ({ script, node: script.nodeAt(offset), depth }));
    });
    const crossing: CrossingFunction[] = [];
    const closures = request.functions.flatMap((fn) => {
      const found = this.#locate(fn);
      for (const { script, offset } of found) {
        const node = script.nodeAt(offset);
        const own = isFunction(node) ? node : (script.functionAround(node) ?? node);
        crossing.push({ script, node: own, isCallback: fn.isCallback });
        // A function was made where it stands, and has not necessarily been called.
        if (fn.isCallback || request.values.length > 0) points.push({ script, node: own });
      }
      return found;
    });
    const roots = [
      ...points.map(({ script }) => script.file),
      ...packages.roots,
      ...packages.imported,
    ];
    const progress = new AppProgress(points, roots, request.site.isPartial);
    const callbacks = new Set(crossing.flatMap(({ node, isCallback }) => (isCallback ? node : [])));
    this.#timing = new Timing(search, progress, callbacks);
    this.#values = new CallerValues(closures, () =>
      request.readFrames().flatMap((frame) => this.#locate(frame)),
    );
    this.#relevance = new Relevance(search, this.#values, packages, crossing);
    this.#slice = new Slice({
      search,
      progress,
      timing: this.#timing,
      values: this.#values,
      imported: this.#imported,
      reached: packages.reached,
      problemWith: (folder) =>
        usesAddon(folder, request.addons()) ? 'uses a native addon' : undefined,
      relevance: this.#relevance,
    });
  }

  plan(): PlanResult {
    const { request, packages } = this;
    const slice = this.#slice;
    const values = request.values.flatMap((value) => this.#make(value) ?? []);
    const missing = request.values.filter(
      ({ id }) => !slice.usesPackage || !values.some((each) => each.id === id),
    );
    for (const folder of packages.related) slice.addChanges(packageSubject(folder));
    for (const file of this.#imported) {
      for (const subject of [moduleSubject(file), ...this.#search.exportSubjectsOf(file)])
        slice.addChanges(subject);
    }
    slice.addChanges(
      GLOBAL_OBJECT,
      ({ kind, script, node }) => kind === 'sets' && !script.functionAround(node),
    );

    const classes = [...slice.mentioned].flatMap((variable) => {
      const value = isClass(variable) ? this.#values.read(variable) : undefined;
      if (typeof value !== 'function' || /#\w/.test(String(value))) return [];
      values.push({ id: request.idOf(value), variable: idOf(variable), path: [] });
      return [value];
    });
    const current = [...slice.readLater].flatMap((variable) => {
      const value = mayChange(variable) ? this.#values.read(variable) : undefined;
      return value !== undefined && isPlainData(value) ? { variable: idOf(variable), value } : [];
    });
    const { drafts } = slice.steps;
    const doubt = findDoubt(slice, this.#search);
    const steps = drafts.map(({ step }) => step);
    const scopes = slice.steps.scopes(
      (block) => this.#versionOf(block, values),
      (url) => ![...this.#imported].some((file) => file.url === url),
    );
    const check = { roots: [], names: namesToCheck(slice, this.#search) };
    return {
      plan:
        steps.length > 0 || doubt ? { scopes, steps, current, values, doubt, check } : undefined,
      folders: [...packages.related],
      missing: missing.map(({ id }) => id),
      classes,
      difference: findDifference(slice),
      seeding: findSeeding(drafts),
    };
  }

  #locate({ url, line, column, scopes }: ScriptPlace): VisibleVariables[] {
    const file = this.#search.application.at(url);
    const script = file && this.#search.parse(file);
    return script ? [{ script, offset: script.offsetOf(line, column), scopes }] : [];
  }

  /** Includes what makes a value again, and says where the replay will have it. */
  #make({ id, root, path, className }: ValueToMake): ReplayValue | undefined {
    const slice = this.#slice;
    // The variables of a module that workers import are out of a replay's reach.
    const imported = this.#imported;
    const field =
      className !== undefined && path[0] !== undefined ? fieldSubject(path[0]) : undefined;
    if (field) this.#relevance.holders.add(className!);
    const construction = className === undefined ? undefined : this.#onlyConstruction(className);
    const owner = construction?.script.parentOf(construction.script.outermost(construction.node));
    const declared =
      owner?.type === 'VariableDeclarator' && construction!.script.variableOf(owner.id);
    const variable = this.#values.holderOf(root, ({ file }) => !imported.has(file)) ?? declared;
    const isUsable = variable && (variable.defs[0]?.type !== 'Parameter' || !construction);
    if (isUsable) {
      this.#relevance.remade.add(variable);
      // The instance's other fields come from the caller, so what changed those does not matter.
      slice.addVariable(
        variable,
        ({ script, target, kind }) =>
          !field ||
          kind === 'assigns' ||
          this.#search.aliases.of(script, target as AnyNode).has(field),
      );
    }
    const kept = !isUsable && construction && slice.addStatement(construction);
    if (field) slice.addChanges(field, (change) => !isInConstructor(change));
    if (isUsable) return { id, variable: idOf(variable), path };
    return kept ? { id, variable: keptVariable(kept.step.id), path: ['0', ...path] } : undefined;
  }

  /** The application's one `new` of a class, if it has just one, and that runs once. */
  #onlyConstruction(className: string): Located | undefined {
    const files = this.#search.application.scripts.filter(({ source }) =>
      source.includes(className),
    );
    const [first, ...others] = files.flatMap((file) => {
      const script = this.#search.parse(file);
      const nodes = script?.nodes.filter(
        (node) => node.type === 'NewExpression' && calledName(node) === className,
      );
      return nodes?.map((node) => ({ script: script!, node })) ?? [];
    });
    return others.length === 0 ? first : undefined;
  }

  #versionOf(block: Located, values: readonly ReplayValue[]): string {
    if (!this.#timing.repeats(block)) return '';
    const inside = this.#slice.steps.drafts.filter((draft) => draft.block === block.node);
    const declared = inside.flatMap(({ step }) => step.declares);
    const made = values.filter(({ variable }) => declared.includes(variable)).map(({ id }) => id);
    return this.request.digest([inside.map(({ step }) => step.given), made]);
  }
}

function isInConstructor({ script, node }: Located): boolean {
  return [...script.ancestry(node)].some(
    ([parent]) => parent.type === 'MethodDefinition' && parent.kind === 'constructor',
  );
}

function isClass({ defs }: Variable): boolean {
  const node = defs[0]?.node as AnyNode | undefined;
  return (
    defs[0]?.type === 'ClassName' ||
    (node?.type === 'VariableDeclarator' && node.init?.type === 'ClassExpression')
  );
}

/** Whether a variable could hold other data than it did. */
function mayChange({ defs, references }: Variable): boolean {
  const [definition] = defs;
  if (references.filter((reference) => reference.isWrite()).length > 1) return true;
  if (definition?.type !== 'Variable') return definition?.type === 'Parameter';
  const init = definition.node.init as AnyNode | null;
  return (
    !init ||
    !(
      init.type === 'Literal' ||
      isFunction(init) ||
      (isCall(init) && calledName(init) === 'require')
    )
  );
}
