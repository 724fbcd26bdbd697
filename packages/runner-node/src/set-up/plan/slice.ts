import type { AnyNode } from 'acorn';
import type { Variable } from 'eslint-scope';
import { HOST, keptVariable, type ReplayVariable } from '../plan.js';
import {
  exportSubject,
  importedName,
  isPackage,
  packageSubject,
  type Subject,
  targetOf,
} from './aliases.js';
import { type AppScript, compareOrder, type ImportTarget } from './application.js';
import { type CallerValues, isPlainData } from './caller-values.js';
import type { Change } from './changes.js';
import { declaredIn, isWrittenOut, loadedIn } from './declarations.js';
import { exportsOf } from './exports.js';
import { type ParsedScript, scriptOf } from './parsed-script.js';
import type { AppProgress } from './progress.js';
import type { Relevance } from './relevance.js';
import type { Located, ScriptSearch } from './scripts.js';
import { codeOf, exportCode, findProblem, importOf, textOf } from './step-code.js';
import { type DraftStep, idOf, StepList } from './steps.js';
import { awaits, calledName, contains, isCall, isFunction, loadedBy, nodesIn } from './syntax.js';
import { ownNodes, receiverOf } from './syntax.js';
import type { Occasion, Timing } from './timing.js';

/** What a slice is made with. */
export interface SliceContext {
  readonly search: ScriptSearch;
  readonly progress: AppProgress;
  readonly timing: Timing;
  readonly values: CallerValues;
  /** Scripts that workers import, so that their statements run there anyway. */
  readonly imported: ReadonlySet<AppScript>;
  /** The packages that the callbacks use themselves. */
  readonly reached: ReadonlySet<string>;
  /** Why replayed code must not use a package, if it must not. */
  problemWith(folder: string): string | undefined;
  readonly relevance: Relevance;
}

/** A change that may have happened, and how. */
export interface FoundChange {
  readonly change: Change & Located;
  readonly subject: Subject;
  readonly occasion: Occasion;
}

/** Set-up needs a few dozen. A slice with more has run into a bundled package, and would take minutes. */
const MOST_VARIABLES = 400;

/** The statements that some subjects depend on: their changes, and all that those need in turn. */
export class Slice {
  readonly steps: StepList;
  /** Every change that was found to the subjects. */
  readonly found: FoundChange[] = [];
  /** The variables that replayed functions read when they are called. */
  readonly readLater = new Set<Variable>();
  /** The variables that replayed code mentions, other than to construct an instance. */
  readonly mentioned = new Set<Variable>();
  /** Whether some step imports a package, or makes WebAssembly. */
  usesPackage = false;
  readonly #subjects = new Set<Subject>();
  #variables = 0;

  constructor(private readonly context: SliceContext) {
    this.steps = new StepList(context.progress);
  }

  /** Includes all that has changed the subject, or those changes that `accepts` does. */
  addChanges(subject: Subject, accepts?: (change: Change & Located) => boolean): void {
    if (this.#subjects.has(subject) || !this.#subjects.add(subject)) return;
    for (const found of this.#changesTo(subject, accepts)) {
      const { occasion } = found;
      this.found.push(found);
      const step = occasion.kind === 'replay' ? this.addStatement(occasion) : undefined;
      if (step && typeof subject !== 'string') step.step.writes.push(idOf(subject));
    }
  }

  /** Includes a variable's declaration and its changes. */
  addVariable(variable: Variable, accepts?: (change: Change & Located) => boolean): void {
    if (this.#subjects.has(variable)) return;
    if (++this.#variables > MOST_VARIABLES)
      throw new Error(`it depends on more than ${MOST_VARIABLES} variables`);
    const script = scriptOf(variable);
    const given = this.steps.find({ script, node: variable.identifiers[0] as AnyNode }, 'given');
    if (given) this.steps.remove(given);
    const isImport = variable.defs[0]?.type === 'ImportBinding';
    // The changes to an import are those to its package or its export.
    this.addChanges(variable, isImport ? () => false : accepts);
    for (const { type, node } of variable.defs) {
      const declaration = { script, node: node as AnyNode };
      if (type === 'Parameter') this.#addParameters(declaration, variable);
      else if (isImport) this.addStatement(declaration);
      else this.#addDeclaration(declaration, variable);
    }
  }

  /** Includes a statement, a declarator or an import. An expression's value is kept, in an array. */
  addStatement(located: Located): DraftStep | undefined {
    const { script, node } = located;
    const known = this.steps.find(located);
    const isImported = this.context.imported.has(script.file) && !script.functionAround(node);
    if (known || isImported) return known;
    if (/(Expression|Identifier)$/.test(node.type)) return this.keep(located, '', [node], 'await ');

    const declaration = /^Import\w*Specifier$/.test(node.type) ? script.parentOf(node)! : node;
    const isImport = declaration.type === 'ImportDeclaration';
    const specifier = isImport ? String(declaration.source.value) : loadedIn(node);
    const target = specifier === undefined ? undefined : targetOf(script, specifier);
    const isTrusted = target?.kind === 'package' && this.context.reached.has(target.folder);
    const draft = this.steps.add(located, '', {
      code: codeOf(script, node),
      awaits: isImport || awaits(node),
      kind: isTrusted ? 'trusted' : target ? 'import' : 'statement',
    });
    const declared = 'local' in node ? [node.local] : declaredIn(script, node);
    draft.step.declares.push(...declared.map((name) => idOf(script.variableOf(name)!)));
    if (isImport) this.#addImport(draft, target!, importedName(node));
    else this.#addNeeds(draft, [node]);
    return draft;
  }

  /** Includes a step that keeps the values of `expressions`, as `keptVariable(step.id)`. */
  keep(located: Located, variant: string, expressions: readonly AnyNode[], prefix = ''): DraftStep {
    const known = this.steps.find(located, variant);
    if (known) return known;
    const list = expressions.map((node) => prefix + textOf(located.script, node)).join();
    const code = `${HOST}.keep([${list}])`;
    const waits = prefix !== '' || expressions.some(awaits);
    const draft = this.steps.add(located, variant, { code, awaits: waits, kind: 'statement' });
    draft.step.declares.push(keptVariable(draft.step.id));
    this.#addNeeds(draft, expressions);
    return draft;
  }

  #changesTo(subject: Subject, accepts?: (change: Change & Located) => boolean): FoundChange[] {
    const { search, timing, progress, relevance } = this.context;
    const within = typeof subject === 'string' ? undefined : scriptOf(subject).blockOf(subject);
    return search.changesTo(subject).flatMap((change) => {
      if (accepts?.(change) === false) return [];
      const occasions = timing.occasionsOf(change, within);
      // The function that is running may have set the value up through its parameter.
      if (change.kind === 'passes' && progress.isReached(change.script, change.node)) {
        occasions.push({ kind: 'doubt', why: 'the function that it calls is still running' });
      }
      return occasions.flatMap((occasion) =>
        relevance.ignores(change, subject, occasion.kind !== 'replay')
          ? []
          : { change, subject, occasion },
      );
    });
  }

  #addDeclaration(declaration: Located, variable: Variable): void {
    const { script, node } = declaration;
    const block = script.blockOf(variable);
    const isHoisted = node.type === 'FunctionDeclaration';
    const occasions = isHoisted ? [] : this.context.timing.occasionsOf(declaration, block);
    const replay = occasions.find((each) => each.kind === 'replay');
    const isOfLoop = /^For(In|Of)?Statement/.test((variable.scope.block as AnyNode).type);
    if (replay && !isOfLoop) this.addStatement(replay)?.step.declares.push(idOf(variable));
    else if (isHoisted && this.context.progress.isTracked(script, block))
      this.addStatement(declaration);
    // A variable that is not initialised yet stays so.
    else if (occasions.length > 0 || isOfLoop || isHoisted) this.#addUnknown(variable);
  }

  /** Includes the arguments of the function's only call. */
  #addParameters(fn: Located, variable: Variable): void {
    const { timing, progress } = this.context;
    const block = fn.script.blockOf(variable);
    const call = timing.onlyCallOf(fn);
    if (
      !call ||
      !isCall(call.node) ||
      !isFunction(fn.node) ||
      !progress.isTracked(fn.script, block) ||
      timing.repeats(call)
    ) {
      return this.#addUnknown(variable);
    }
    const promise = calledName(call.node) === 'then' ? receiverOf(call.node) : undefined;
    const kept = promise
      ? this.keep({ script: call.script, node: promise }, '', [promise], 'await ')
      : this.keep(call, 'arguments', call.node.arguments);
    let draft = this.steps.find(fn, 'parameters');
    if (!draft) {
      const { params } = fn.node;
      const code = `[${params.map((each) => textOf(fn.script, each)).join()}] = ${HOST}.kept(${JSON.stringify(kept.step.id)})`;
      draft = this.steps.add(fn, 'parameters', { code, awaits: false, kind: 'statement' }, block);
      draft.step.reads.push(keptVariable(kept.step.id));
      this.#addNeeds(draft, params);
    }
    draft.step.declares.push(idOf(variable));
  }

  #addUnknown(variable: Variable): void {
    const name = { script: scriptOf(variable), node: variable.identifiers[0] as AnyNode };
    const { step } = this.steps.add(name, 'unknown', {
      code: '',
      awaits: false,
      kind: 'statement',
    });
    step.problem = 'has a value that cannot be copied, and cannot be made again';
    step.declares.push(idOf(variable));
  }

  /** Includes what some nodes of a step read. */
  #addNeeds(draft: DraftStep, roots: readonly AnyNode[]): void {
    const { script, step } = draft;
    step.problem ??= findProblem(script, roots);
    const now = new Set(roots.flatMap(ownNodes));
    for (const node of roots.flatMap((root) => nodesIn(root))) {
      const specifier = loadedBy(node);
      const variable = node.type === 'Identifier' ? script.variableOf(node) : undefined;
      if (node.type === 'Identifier' && node.name === 'WebAssembly') this.usesPackage = true;
      if (
        (specifier === undefined && !variable) ||
        this.context.relevance.isNeverRun({ script, node })
      )
        continue;
      if (specifier !== undefined) this.#addImport(draft, targetOf(script, specifier), undefined);
      if (!variable || (variable.identifiers as AnyNode[]).includes(node)) continue;
      const parent = script.parentOf(node)!;
      const isInside = roots.some(
        (root) =>
          root !== script.top &&
          contains(root, script.blockOf(variable).start) &&
          script.blockOf(variable) !== draft.block &&
          script.blockOf(variable) !== script.top,
      );
      if (isInside || (isCall(parent) && parent.callee === node && loadedBy(parent) !== undefined))
        continue;
      if (parent.type !== 'NewExpression' || parent.callee !== node) this.mentioned.add(variable);
      (now.has(node) ? step.reads : step.readsLater).push(idOf(variable));
      if (!now.has(node)) this.readLater.add(variable);
      if (!step.declares.includes(idOf(variable)) && this.#give(variable, draft, now.has(node)))
        continue;
      this.addVariable(variable);
    }
  }

  /** Takes a variable's value from the caller, if it is data and is what `reader` saw. */
  #give(variable: Variable, reader: DraftStep, isReadNow: boolean): boolean {
    const script = scriptOf(variable);
    const name = variable.identifiers[0] as AnyNode;
    const block = script.blockOf(variable);
    if (
      this.#subjects.has(variable) ||
      isWrittenOut(variable) ||
      !this.context.progress.isTracked(script, block)
    )
      return false;
    const subjects = [...this.context.search.aliases.of(script, name)];
    if (subjects.some(isPackage)) return false;
    const isEarlier = ({ change, occasion }: FoundChange): boolean =>
      change.kind === 'passes' ||
      (isReadNow &&
        occasion.kind === 'replay' &&
        compareOrder(this.steps.orderOf(occasion), reader.order) < 0);
    if (!this.#changesTo(variable).every(isEarlier)) return false;
    if (this.steps.find({ script, node: name }, 'given')) return true;
    const given = this.context.values.read(variable);
    if (given === undefined || !isPlainData(given)) return false;
    const parts = {
      code: `${variable.name} = ${HOST}.given`,
      awaits: false,
      kind: 'statement',
      given,
    } as const;
    this.steps
      .add({ script, node: name }, 'given', parts, block)
      .step.declares.push(idOf(variable));
    return true;
  }

  /** Includes an export of what a step imports, or without `name`, all of them. */
  #addImport(draft: DraftStep, target: ImportTarget, name: string | undefined): void {
    if (target.kind === 'unknown')
      draft.step.problem ??= 'loads a module that cannot be identified';
    if (target.kind === 'package') {
      this.usesPackage = true;
      draft.step.problem ??= this.context.problemWith(target.folder);
      this.addChanges(packageSubject(target.folder));
    }
    if (target.kind !== 'script' || this.context.imported.has(target.script)) return;
    const script = this.context.search.parse(target.script);
    if (!script) draft.step.problem ??= 'loads a module that cannot be parsed';
    else draft.step.reads.push(...this.#addExports(script, name));
  }

  /** Gives the variables that stand for those exports. */
  #addExports(script: ParsedScript, wanted: string | undefined): ReplayVariable[] {
    const { isModule } = script.file;
    const all = exportsOf(script).filter(
      ({ name }) => !isModule || name === undefined || wanted === undefined || name === wanted,
    );
    const named = all.filter(({ name }) => name !== undefined);
    const drafts = (isModule && wanted !== undefined && named.length > 0 ? named : all).flatMap(
      (each) => {
        const { name, statement, value, from, imported } = each;
        const located = { script, node: statement };
        if (name !== undefined)
          this.addChanges(
            exportSubject(script.file, name),
            ({ node }) => !contains(statement, node.start) || isModule,
          );
        if (!isModule || (value && value.type !== 'Identifier'))
          return this.addStatement(located) ?? [];
        const known = this.steps.find(located, `export ${name}`);
        if (known) return known;
        const loaded =
          from === undefined ? '' : `const loaded = await ${importOf(script, statement)};`;
        const expression = value
          ? script.textOf(value)
          : imported
            ? `loaded[${JSON.stringify(imported)}]`
            : 'loaded';
        const code =
          loaded +
          (name === undefined ? `${HOST}.exportAll(loaded)` : exportCode(name, expression));
        const draft = this.steps.add(located, `export ${name}`, {
          code,
          awaits: !value,
          kind: 'import',
        });
        if (from !== undefined)
          this.#addImport(draft, targetOf(script, from), name === undefined ? wanted : imported);
        const variable = value && script.variableOf(value);
        if (variable) this.addVariable(variable);
        return { ...draft, step: { ...draft.step, declares: variable ? [idOf(variable)] : [] } };
      },
    );
    return drafts.flatMap(({ step }) => {
      if (step.declares.length === 0) step.declares.push(keptVariable(step.id));
      return step.declares;
    });
  }
}
