import type { AnyNode } from 'acorn';
import {
  Aliases,
  exportSubject,
  fieldSubject,
  GLOBAL_OBJECT,
  isPackage,
  moduleSubject,
  packageSubject,
  type Subject,
  targetOf,
} from './aliases.js';
import { type Application, type AppScript, packagesOf } from './application.js';
import { type Change, changesIn, setsEnvironment } from './changes.js';
import { exportsOf } from './exports.js';
import {
  forgetScript,
  isParsed,
  type ParsedScript,
  parseScript,
  scriptOf,
} from './parsed-script.js';
import { calledName, isCall, keyOf, receiverOf, unwrap } from './syntax.js';

/** A node of a script. */
export interface Located<N extends AnyNode = AnyNode> {
  readonly script: ParsedScript;
  readonly node: N;
}

/** For each script: the packages that it sets nothing up for. It is kept in place of the syntax tree. */
const summaries = new Map<string, { source: string; onlyUses: readonly Subject[] }>();

/** Searches the application. It parses only the scripts that can see what is searched for. */
export class ScriptSearch {
  readonly parsed = new Map<AppScript, ParsedScript>();
  readonly aliases = new Aliases(this.parsed);
  /** Scripts that mattered, and could not be parsed. */
  readonly unreadable = new Set<AppScript>();
  /** For each script: where each subject is mentioned, as far as that many parsed scripts told. */
  readonly #mentions = new Map<ParsedScript, { index: Map<Subject, AnyNode[]>; scripts: number }>();

  /** @param mayPassOver - Whether a script can be left out if it only uses the packages that it imports. */
  constructor(
    readonly application: Application,
    private readonly mayPassOver: (file: AppScript) => boolean = () => false,
  ) {}

  parse(file: AppScript): ParsedScript | undefined {
    const script = this.parsed.get(file) ?? parseScript(file);
    if (script) this.parsed.set(file, script);
    else this.unreadable.add(file);
    return script;
  }

  /** Every place that may change the subject. */
  changesTo(subject: Subject): (Change & Located)[] {
    return this.#scriptsThatSee(subject).flatMap((script) =>
      changesIn(script).flatMap((change) =>
        this.#affects(script, change, subject) ? { ...change, script } : [],
      ),
    );
  }

  /** Every expression that is the subject itself, under any name. */
  mentionsOf(subject: Subject): Located[] {
    return this.#scriptsThatSee(subject).flatMap((script) =>
      (this.#mentionsIn(script).get(subject) ?? []).map((node) => ({ script, node })),
    );
  }

  /** The members that are written with this name, in a script and in all that import it. */
  membersNamed(script: ParsedScript, name: string): Located[] {
    return this.#withImporters(script).flatMap((each) =>
      (this.#mentionsIn(each).get(fieldSubject(name)) ?? []).flatMap((node) =>
        keyOf(node) === name ? { script: each, node } : [],
      ),
    );
  }

  #mentionsIn(script: ParsedScript): ReadonlyMap<Subject, AnyNode[]> {
    const known = this.#mentions.get(script);
    if (known?.scripts === this.parsed.size) return known.index;
    const index = new Map<Subject, AnyNode[]>();
    for (const node of script.nodes) {
      const isMember = node.type === 'MemberExpression';
      if (!isMember && !(node.type === 'Identifier' && isReference(script, node))) continue;
      const ofObject = isMember ? this.aliases.of(script, node.object) : undefined;
      for (const subject of this.aliases.of(script, node)) {
        const isItself = !ofObject?.has(subject) || subject === fieldSubject(keyOf(node) ?? '');
        if (isItself && !index.get(subject)?.push(node)) index.set(subject, [node]);
      }
    }
    this.#mentions.set(script, { index, scripts: this.parsed.size });
    return index;
  }

  exportSubjectsOf(file: AppScript): Subject[] {
    const script = this.parse(file);
    const names = script ? exportsOf(script).flatMap(({ name }) => name ?? []) : [];
    return ['default', ...names].map((name) => exportSubject(file, name));
  }

  /** `script`, and all that import it, directly or not. */
  #withImporters(script: ParsedScript): ParsedScript[] {
    const files = new Set([script.file]);
    for (const { importers } of files) for (const importer of importers) files.add(importer);
    return [...files].flatMap((file) => this.parse(file) ?? []);
  }

  #affects(script: ParsedScript, { node, target, kind }: Change, subject: Subject): boolean {
    if (typeof target === 'string') {
      const found = targetOf(script, target);
      return found.kind === 'package' && packageSubject(found.folder) === subject;
    }
    if (kind === 'assigns') return script.variableOf(target) === subject;
    if (kind === 'uses' && typeof subject === 'string' && !isPackage(subject)) return false;
    if (kind === 'fills' && isPackage(subject) && script.functionAround(node)) return false;
    // What a call of the application's own function changes is found in that function's text.
    if (kind === 'calls' && this.aliases.isOwnFunction(script, target)) return false;
    // A function that a package has made, such as a decorator, may register what it is given.
    // So may a method of one of its instances, where others can find it.
    const isRegistrar = unwrap(target).type === 'Identifier' || registersForAll(script, node);
    const mayBeMade = kind === 'calls' && isPackage(subject) && isRegistrar;
    return this.aliases[mayBeMade ? 'sourcesOf' : 'of'](script, target).has(subject);
  }

  #scriptsThatSee(subject: Subject): ParsedScript[] {
    const origins = typeof subject === 'string' ? this.#origins(subject) : [scriptOf(subject).file];
    const files = new Set(origins.filter((file) => !this.#onlyUses(file, subject)));
    const scripts: ParsedScript[] = [];
    for (const file of files) {
      const script = this.parse(file);
      if (!script) continue;
      scripts.push(script);
      if (this.#passesOn(script, subject))
        for (const importer of file.importers) files.add(importer);
    }
    return scripts;
  }

  #passesOn(script: ParsedScript, subject: Subject): boolean {
    return exportsOf(script).some(
      ({ name, value, from }) =>
        from !== undefined ||
        subject === moduleSubject(script.file) ||
        subject === exportSubject(script.file, name ?? '') ||
        (value && this.aliases.of(script, value).has(subject)),
    );
  }

  /** Whether a script neither changes a package nor exports it. Most that import one do neither. */
  #onlyUses(file: AppScript, subject: Subject): boolean {
    if (!isPackage(subject) || isParsed(file) || !this.mayPassOver(file)) return false;
    let summary = summaries.get(file.url);
    if (summary?.source !== file.source) {
      summary = {
        source: file.source,
        onlyUses: new ScriptSearch(this.application).#summarise(file),
      };
      summaries.set(file.url, summary);
      if (summary.onlyUses.includes(subject)) forgetScript(file);
    }
    return summary.onlyUses.includes(subject);
  }

  #summarise(file: AppScript): Subject[] {
    const script = this.parse(file);
    if (!script) return [];
    const changes = changesIn(script).filter(({ kind }) => kind !== 'imports');
    // A package may read these.
    const setsSurroundings = changes.some(
      (change) =>
        change.kind === 'sets' &&
        (setsEnvironment(script, change) || this.#affects(script, change, GLOBAL_OBJECT)),
    );
    return (setsSurroundings ? [] : packagesOf(file).map(packageSubject)).filter(
      (subject) =>
        !this.#passesOn(script, subject) &&
        !changes.some((change) => this.#affects(script, change, subject)),
    );
  }

  #origins(subject: string): AppScript[] {
    const { scripts } = this.application;
    if (isPackage(subject)) {
      return scripts.filter((file) =>
        packagesOf(file).some((folder) => packageSubject(folder) === subject),
      );
    }
    if (/^(module|export) /.test(subject))
      return scripts.filter(({ url }) => subject.endsWith(` ${url}`));
    return [...this.parsed.keys()];
  }
}

/** Whether a call is `x.register…()`, on a variable that outlives the function around it. */
function registersForAll(script: ParsedScript, call: AnyNode): boolean {
  const receiver =
    isCall(call) && /^register/.test(calledName(call)) ? receiverOf(call) : undefined;
  const variable = receiver && script.variableOf(receiver);
  return variable !== undefined && script.blockOf(variable) === script.top;
}

/** Whether an identifier reads a variable, and does not declare one. */
function isReference(script: ParsedScript, node: AnyNode): boolean {
  const variable = script.variableOf(node);
  return variable !== undefined && !(variable.identifiers as AnyNode[]).includes(node);
}
