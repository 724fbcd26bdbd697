import { isCoverageCounter } from '@pariter/transfer';
import type { AnyNode } from 'acorn';
import type { Variable } from 'eslint-scope';
import type { AppScript, ImportTarget } from './application.js';
import { exportsOf } from './exports.js';
import { type ParsedScript, scriptOf } from './parsed-script.js';
import {
  type AnyFunctionNode,
  calledName,
  contains,
  innerOf,
  isCall,
  ITERATES,
  keyOf,
  loadedBy,
  ownNodes,
  receiverOf,
  isFunction,
  unwrap,
  wrapsModule,
} from './syntax.js';

/** Something that a statement can change: a variable's value, or one of the things named below. */
export type Subject = Variable | string;

export const packageSubject = (folder: string): string => `package ${folder}`;
export const isPackage = (subject: Subject): boolean =>
  typeof subject === 'string' && subject.startsWith('package ');
export const moduleSubject = ({ url }: AppScript): string => `module ${url}`;
export const exportSubject = ({ url }: AppScript, name: string): string => `export ${name} ${url}`;
/** A field of this name, of any object. */
export const fieldSubject = (name: string): string => `field ${name}`;
export const GLOBAL_OBJECT = 'the global object';

/** Calls that give what they were given, or a part of the object that they are called on. */
const PASSES_ARGUMENT = /^(_+(interop|import|toESM)\w*|getPrototypeOf|assign|freeze)$/i;
const GIVES_PART = /^(get[A-Z]\w*|use|extend)$/;

/** Finds the subjects that an expression may be, or be a part of. */
export class Aliases {
  /** The functions whose results are being followed. */
  readonly #entered = new Set<AnyNode>();
  readonly #known = new Map<AnyNode, { found: Set<Subject>; scripts: number }>();

  /** @param scripts - Those that are parsed. An export of any other is followed no further. */
  constructor(private readonly scripts: ReadonlyMap<AppScript, ParsedScript>) {}

  of(script: ParsedScript, node: AnyNode): ReadonlySet<Subject> {
    // Each further script may add to the answer.
    const known = this.#known.get(node);
    if (known?.scripts === this.scripts.size) return known.found;
    const found = new Set<Subject>();
    this.#add(found, script, node, undefined);
    this.#known.set(node, { found, scripts: this.scripts.size });
    return found;
  }

  /** Whether an expression names a function that the application wrote, or one of the language's. */
  isOwnFunction(script: ParsedScript, callee: AnyNode): boolean {
    const node = unwrap(callee);
    const subjects = [...this.of(script, node)];
    const isExport = (each: Subject) =>
      typeof each === 'string' && each.startsWith(`export ${keyOf(node)} `);
    if (subjects.some(isPackage) || (node.type !== 'Identifier' && !subjects.some(isExport)))
      return false;
    return subjects.some((subject) => typeof subject !== 'string' && holdsFunction(subject));
  }

  /** The subjects that had any part in making the value of an expression. */
  sourcesOf(script: ParsedScript, root: AnyNode): Set<Subject> {
    const found = new Set<Subject>();
    const expressions = new Set([root]);
    for (const expression of expressions) {
      for (const node of ownNodes(expression)) {
        const variable = node.type === 'Identifier' ? script.variableOf(node) : undefined;
        if (variable || loadedBy(node) !== undefined) this.#add(found, script, node, undefined);
        for (const value of variable ? valuesOf(script, variable) : []) expressions.add(value);
      }
    }
    return found;
  }

  /** Adds the subjects of `node`, or with `key`, of that member of it. */
  #add(found: Set<Subject>, script: ParsedScript, node: AnyNode, key: string | undefined): void {
    const add = (part: AnyNode | null | undefined, member = key): void => {
      if (part) this.#add(found, script, part, member);
    };
    const specifier = loadedBy(node);
    if (specifier !== undefined) return this.#addImport(found, targetOf(script, specifier), key);
    if (innerOf(node)) return add(innerOf(node));
    switch (node.type) {
      case 'Identifier': {
        const variable = script.variableOf(node);
        if (variable) this.#addVariable(found, variable, key);
        else if (/^global(This)?$/.test(node.name)) found.add(GLOBAL_OBJECT);
        else if (node.name === 'exports' && key)
          this.#addImport(found, { kind: 'script', script: script.file }, key);
        return;
      }
      case 'MemberExpression':
        return this.#addMember(found, script, node.object, keyOf(node) ?? '');
      case 'ConditionalExpression':
        return (add(node.consequent), add(node.alternate));
      case 'LogicalExpression':
        return (add(node.left), add(node.right));
      case 'AssignmentExpression':
        return (add(node.left), add(node.right));
      case 'ArrayExpression':
        return node.elements.forEach((element) => add(element));
      case 'ObjectExpression':
        for (const part of node.properties) {
          const isWanted = part.type === 'Property' && (!key || keyOf(part) === key);
          // A member of a package that stands in an object is most often a constant.
          if (isWanted && part.value.type !== 'MemberExpression')
            this.#add(found, script, part.value, undefined);
        }
        return;
      case 'CallExpression':
        this.#addResults(found, script, node.callee, key);
        if (PASSES_ARGUMENT.test(calledName(node)) || wrapsModule(node)) add(node.arguments[0]);
        else if (GIVES_PART.test(calledName(node))) add(node.callee);
    }
  }

  /** Adds what a call of one of the script's own functions gives. */
  #addResults(
    found: Set<Subject>,
    script: ParsedScript,
    callee: AnyNode,
    key: string | undefined,
  ): void {
    const fn = isCoverageCounter(script.variableOf(callee)?.name)
      ? undefined
      : script.definitionOf(callee);
    if (!fn || !isFunction(fn) || this.#entered.has(fn)) return;
    this.#entered.add(fn);
    for (const result of resultsOf(fn)) {
      // What the function has made for itself is changed by others only through their own variables.
      const outer = new Set<Subject>();
      this.#add(outer, script, result, key);
      for (const subject of outer) {
        if (typeof subject === 'string' || !contains(fn, subject.identifiers[0]!.range![0]))
          found.add(subject);
      }
    }
    this.#entered.delete(fn);
  }

  #addMember(found: Set<Subject>, script: ParsedScript, object: AnyNode, key: string): void {
    const isNew = !found.has(fieldSubject(key));
    found.add(fieldSubject(key));
    if (object.type !== 'ThisExpression') return this.#add(found, script, object, key);
    for (const value of (isNew && script.once(fieldValuesIn).get(key)) || [])
      this.#add(found, script, value, undefined);
  }

  #addVariable(found: Set<Subject>, variable: Variable, key: string | undefined): void {
    if (found.has(variable)) return;
    found.add(variable);
    const script = scriptOf(variable);
    for (const { type, node, parent } of variable.defs) {
      if (type === 'ImportBinding') {
        const target = targetOf(script, String(parent.source.value));
        this.#addImport(found, target, importedName(node as AnyNode) ?? key);
      } else if (type === 'Parameter') {
        const call = script.parentOf(node as AnyNode);
        const list = isCall(call) && ITERATES.test(calledName(call)) ? receiverOf(call) : undefined;
        if (list?.type === 'ArrayExpression') this.#add(found, script, list, key);
      }
    }
    for (const { writeExpr, identifier } of variable.references) {
      const property = script.parentOf(identifier as AnyNode);
      const member = property?.type === 'Property' ? keyOf(property) : key;
      if (writeExpr) this.#add(found, script, writeExpr as AnyNode, member);
    }
  }

  #addImport(found: Set<Subject>, target: ImportTarget, name: string | undefined): void {
    if (target.kind === 'package') found.add(packageSubject(target.folder));
    if (target.kind !== 'script') return;
    const file = target.script;
    const subject = name === undefined ? moduleSubject(file) : exportSubject(file, name);
    const script = this.scripts.get(file);
    if (found.has(subject) || !found.add(subject) || !script) return;
    for (const each of exportsOf(script)) {
      if (each.name !== name && each.name !== undefined) continue;
      const member = each.name === undefined ? name : each.imported;
      if (each.from !== undefined) this.#addImport(found, targetOf(script, each.from), member);
      else if (each.value) this.#add(found, script, each.value, member);
    }
  }
}

export function targetOf({ file }: ParsedScript, specifier: string): ImportTarget {
  return file.imports.get(specifier)?.target ?? { kind: 'unknown' };
}

/** The export that an import specifier names. Undefined for a namespace. */
export function importedName(specifier: AnyNode): string | undefined {
  if (specifier.type === 'ImportDefaultSpecifier') return 'default';
  if (specifier.type !== 'ImportSpecifier') return undefined;
  const { imported } = specifier;
  return imported.type === 'Identifier' ? imported.name : String(imported.value);
}

/** The expressions that a variable gets its values from, also as the parameter of a `forEach`. */
function valuesOf(script: ParsedScript, { defs, references }: Variable): AnyNode[] {
  const lists = defs.flatMap(({ type, node }) => {
    const call = type === 'Parameter' ? script.parentOf(node as AnyNode) : undefined;
    return (isCall(call) && ITERATES.test(calledName(call)) && receiverOf(call)) || [];
  });
  return [...lists, ...references.flatMap(({ writeExpr }) => (writeExpr as AnyNode | null) ?? [])];
}

function holdsFunction(variable: Variable): boolean {
  const node = variable.defs[0]?.node as AnyNode | undefined;
  if (variable.defs[0]?.type === 'FunctionName') return true;
  const init = node?.type === 'VariableDeclarator' && node.init && unwrap(node.init);
  return (
    !!init && (isFunction(init) || /^(Object|Reflect)\.\w+$/.test(scriptOf(variable).textOf(init)))
  );
}

const results = new WeakMap<AnyNode, AnyNode[]>();

/** The expressions that a function returns. */
function resultsOf(fn: AnyFunctionNode): AnyNode[] {
  if (fn.expression) return [fn.body];
  if (!results.has(fn)) {
    results.set(
      fn,
      ownNodes(fn.body).flatMap((node) => (node.type === 'ReturnStatement' && node.argument) || []),
    );
  }
  return results.get(fn)!;
}

/** What the script puts into fields, by their names. */
function fieldValuesIn(script: ParsedScript): Map<string | undefined, AnyNode[]> {
  const byName = new Map<string | undefined, AnyNode[]>();
  for (const node of script.nodes) {
    const isOwn = node.type === 'AssignmentExpression' && /^this\./.test(script.textOf(node.left));
    const [field, value] = isOwn
      ? [node.left, node.right]
      : node.type === 'PropertyDefinition'
        ? [node, node.value]
        : [];
    if (field && value) byName.set(keyOf(field), [...(byName.get(keyOf(field)) ?? []), value]);
  }
  return byName;
}
