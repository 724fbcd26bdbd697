import { parser } from '@pariter/transfer';
import type { AnyNode } from 'acorn';
import type { Variable } from 'eslint-scope';
import { peek } from '../../scopes/exports.js';
import { isPackage, type Subject } from './aliases.js';
import type { CallerValues } from './caller-values.js';
import { type Change, changesIn, isNamedLikeSetUp, STORES } from './changes.js';
import type { ParsedScript } from './parsed-script.js';
import type { RunPackages } from './reach.js';
import type { Located, ScriptSearch } from './scripts.js';
import { calledName, contains, isCall, keyOf, nodesIn, unwrap } from './syntax.js';

/** One of the application's functions that cross. pariter itself calls those that are callbacks. */
export type CrossingFunction = Located & { readonly isCallback: boolean };

interface CrossingCall {
  readonly node: AnyNode;
  readonly isInline: boolean;
}

/** Functions that give something back, and often register it too. */
const MAY_REGISTER = /^(use|add|extend|define|import|include|create)([A-Z]|$)/;

/** Tells the changes that may be set-up from those that only look like it. */
export class Relevance {
  /** The variables that hold the values to be made again. */
  readonly remade = new Set<Variable>();
  /** The classes whose instances are made again only for the sake of a field. */
  readonly holders = new Set<string>();
  #callsByCallee: Map<string, CrossingCall[]> | undefined;
  /** The names of all that the crossing functions call. */
  #calledPerItem: Set<string> | undefined;

  constructor(
    private readonly search: ScriptSearch,
    private readonly values: CallerValues,
    private readonly packages: RunPackages,
    private readonly crossing: readonly CrossingFunction[],
  ) {}

  /** Whether a change can be left out. `isDoubt` says that it could not be replayed anyway. */
  ignores(change: Change & Located, subject: Subject, isDoubt: boolean): boolean {
    const { script, node, target, kind } = change;
    if (typeof target === 'string') return !this.packages.isImportedForEffect(script.file, target);
    if (kind === 'uses' || (kind === 'fills' && isPackage(subject))) {
      return isDoubt || !this.#isSetUpWithResult({ script, node }, target, subject);
    }
    if (kind !== 'calls' || !script.functionAround(node)) return false;
    const calls = this.#callsOfCallbacks(script.textOf(target));
    const looksLikeSetUp = isCall(node) && isNamedLikeSetUp(node);
    // A call that the callbacks make too is a use of the package, or set-up that they repeat.
    if (!isDoubt)
      return !looksLikeSetUp && calls.some((call) => call.isInline && call.node !== node);
    // A helper may skip its set-up on a worker, where its variables say that it is done.
    return calls.some((call) => call.isInline || call.node !== node || !looksLikeSetUp);
  }

  /** Whether a mention is in a method that replayed code never calls. */
  isNeverRun({ script, node }: Located): boolean {
    for (const [member] of script.ancestry(node)) {
      if (member.type !== 'MethodDefinition' || member.kind !== 'method') continue;
      const type = script.parentOf(script.parentOf(member)!)!;
      const isHolder =
        'id' in type && type.id?.type === 'Identifier' && this.holders.has(type.id.name);
      if (isHolder) return !methodsThatSetUp(script, type).has(keyOf(member));
    }
    return false;
  }

  /** Whether a call whose value is used may be set-up all the same. */
  #isSetUpWithResult({ script, node }: Located, callee: AnyNode, subject: Subject): boolean {
    const name = isCall(node) ? calledName(node) : '';
    this.#calledPerItem ??= new Set(
      this.crossing.flatMap((fn) => nodesIn(fn.node).filter(isCall).map(calledName)),
    );
    if (this.#calledPerItem.has(name)) return false;
    if (isPackage(subject))
      return MAY_REGISTER.test(name) || keepsSomething(this.#valueOf(script, callee));
    const subjects = this.search.aliases.of(script, callee);
    return [...this.remade].some((variable) => subjects.has(variable));
  }

  /** The value of a variable, or of a member that is reached from one by names. */
  #valueOf(script: ParsedScript, expression: AnyNode): unknown {
    const node = unwrap(expression);
    if (node.type === 'MemberExpression')
      return peek(this.#valueOf(script, node.object), keyOf(node) ?? '');
    const variable = script.variableOf(node);
    return variable && this.values.read(variable);
  }

  /** The calls of `callee` for its effect in the functions that cross. */
  #callsOfCallbacks(callee: string): CrossingCall[] {
    if (!this.#callsByCallee) {
      this.#callsByCallee = new Map();
      for (const { script, node: fn, isCallback } of this.crossing) {
        for (const { kind, node, target } of changesIn(script)) {
          if (kind !== 'calls' || !contains(fn, node.start)) continue;
          const [text, call] = [script.textOf(target as AnyNode), { node, isInline: isCallback }];
          if (!this.#callsByCallee.get(text)?.push(call)) this.#callsByCallee.set(text, [call]);
        }
      }
    }
    return this.#callsByCallee.get(callee) ?? [];
  }
}

/** Whether a function's own text writes to its receiver, or to a variable around it. */
function keepsSomething(fn: unknown): boolean {
  if (typeof fn !== 'function') return false;
  const { accesses = [] } = parser.analyse(Function.prototype.toString.call(fn)) ?? {};
  return accesses.some(({ kind, place: { root, path } }) => {
    if (typeof root === 'number') return false;
    return kind === 'call' ? STORES.test(String(path.at(-1))) : kind === 'set' || kind === 'update';
  });
}

/** The methods of a class that its constructor calls, or that set a field's value up, directly or not. */
function methodsThatSetUp(script: ParsedScript, type: AnyNode): Set<string | undefined> {
  const isMember = (node: AnyNode): boolean => /Definition$/.test(node.type);
  const members = nodesIn(type, (node) => !isMember(node)).filter(isMember);
  const fieldChanges = changesIn(script).filter(({ target, kind }) => {
    if (typeof target === 'string' || kind === 'fills') return false;
    return (kind === 'sets' ? /^this\.[#\w$]+(\.|$)/ : /^this\.[#\w$]+\./).test(
      script.textOf(target),
    );
  });
  const needed = new Set(
    members.filter(
      (member) =>
        member.type === 'PropertyDefinition' ||
        keyOf(member) === 'constructor' ||
        fieldChanges.some(({ node }) => contains(member, node.start)),
    ),
  );
  for (const member of needed) {
    const names = nodesIn(member).flatMap((node) =>
      node.type === 'MemberExpression' ? [keyOf(node)] : [],
    );
    for (const other of members) if (names.includes(keyOf(other))) needed.add(other);
  }
  return new Set([...needed].map(keyOf));
}
