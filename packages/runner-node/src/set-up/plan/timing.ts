import type { AnyNode } from 'acorn';
import { exportSubject, type Subject } from './aliases.js';
import { callsAtOnce, freeStatementAround, isGuarded, mayBePending } from './control-flow.js';
import { exportsOf } from './exports.js';
import type { ParsedScript } from './parsed-script.js';
import type { AppProgress } from './progress.js';
import type { Located, ScriptSearch } from './scripts.js';
import type { AnyFunctionNode } from './syntax.js';
import {
  calledName,
  contains,
  isCall,
  isFunction,
  isLoop,
  keyOf,
  receiverOf,
  unwrap,
} from './syntax.js';

/** One way in which a piece of code may have run. Code that has not run has none. */
export type Occasion =
  /** As part of this statement or expression, which can be replayed. */
  | ({ readonly kind: 'replay' } & Located)
  /** Whenever a function is called that was handed over here. */
  | ({ readonly kind: 'later' } & Located)
  /** In a callback, and so on each thread anyway, unless it `isOnce` and a variable says that it is done. */
  | { readonly kind: 'per item'; readonly isOnce?: boolean }
  | { readonly kind: 'doubt'; readonly why: string };

/** The ways to a function multiply with each caller. Code with more than these is left in doubt. */
const MOST_CALLS = 64;

const doubt = (why: string): Occasion => ({ kind: 'doubt', why });
const REPEATED = doubt('it may have run more than once');
const UNPLACED = doubt('pariter cannot tell when its module was loaded');
const OUT_OF_ORDER = doubt('its method needs `this`');
const UNKNOWN = doubt('pariter cannot tell whether it has run');

/** Follows code outwards, through the calls of the functions around it, to tell when it has run. */
export class Timing {
  #callsLeft = 0;

  /** @param callbacks - The functions that pariter itself calls on every thread. */
  constructor(
    private readonly search: ScriptSearch,
    private readonly progress: AppProgress,
    private readonly callbacks: ReadonlySet<AnyNode>,
  ) {}

  /** `within` is the block of a variable: earlier runs of that block had a variable of their own. */
  occasionsOf(code: Located, within?: AnyNode): Occasion[] {
    this.#callsLeft = MOST_CALLS;
    return this.#trace(code, within, new Set());
  }

  #trace({ script, node }: Located, within: AnyNode | undefined, seen: Set<AnyNode>): Occasion[] {
    for (const [parent, child] of script.ancestry(node)) {
      if (this.progress.isTracked(script, parent)) {
        const doubts = this.repeats({ script, node: child }, within) ? [REPEATED] : [];
        if (!this.progress.isPlaced(script)) doubts.push(UNPLACED);
        const status = this.progress.statusOf(script, parent, child);
        const awaited = this.#awaitedPart(script, node, child);
        if (awaited) return [{ kind: 'replay', script, node: awaited }, ...doubts];
        if (status === 'ran' && this.progress.isUnderWay(child)) {
          // Only an instance that it has made before the call can be had without the call.
          return [
            node.type === 'NewExpression' ? { kind: 'replay', script, node } : UNKNOWN,
            ...doubts,
          ];
        }
        if (status === 'ran')
          return [{ kind: 'replay', script, node: partOf(child, node) }, ...doubts];
        if (status === 'not yet') return doubts;
        // A call that is under way has done what its own frames show.
        return status === 'running' && this.progress.isReached(script, node) ? doubts : [UNKNOWN];
      }
      if (parent.type === 'PropertyDefinition' && !parent.static) {
        return this.#throughCallers({ script, node: parent }, within, seen);
      }
      if (!isFunction(parent)) continue;
      const user = script.parentOf(script.outermost(parent));
      if (this.callbacks.has(parent) || !isCall(user) || !callsAtOnce(user, parent)) {
        return this.#throughCallers({ script, node: parent }, within, seen, node);
      }
      if (mayBePending(script, parent, node, user)) return [UNKNOWN];
    }
    return [];
  }

  /** Whether the code may run again, after a loop's turn or in another call of its function. */
  repeats({ script, node }: Located, within?: AnyNode, depth = 0): boolean {
    for (const [parent] of script.ancestry(node)) {
      if (parent === within) return false;
      if (isLoop(parent)) return true;
      if (!isFunction(parent)) continue;
      const call = this.onlyCallOf({ script, node: parent });
      return !call || depth > 8 || this.repeats(call, within, depth + 1);
    }
    return false;
  }

  /** The one call that runs a function: a plain one, or the `then` that it was given to. */
  onlyCallOf(fn: Located): Located | undefined {
    const [use, ...others] = this.#usesOf(fn);
    if (!use || others.length > 0) return undefined;
    const call = use.script.parentOf(use.script.outermost(use.node));
    const runsIt =
      isCall(call) &&
      (unwrap(call.callee) === use.node || /^then$|__awaiter|__async/.test(calledName(call)));
    return runsIt ? { script: use.script, node: call } : undefined;
  }

  #throughCallers(
    fn: Located,
    within: AnyNode | undefined,
    seen: Set<AnyNode>,
    inner?: AnyNode,
  ): Occasion[] {
    if (seen.has(fn.node)) return [];
    if (this.#callsLeft-- <= 0) return [UNKNOWN];
    const isCallback = this.callbacks.has(fn.node);
    const occasions = this.#usesOf(fn).flatMap(({ script, node }): Occasion[] => {
      const call = script.parentOf(script.outermost(node));
      const isCalled =
        isCall(call) && (unwrap(call.callee) === node || (!isCallback && callsAtOnce(call, node)));
      if (!isCalled && isCallback) return [];
      const outer = this.#trace(
        { script, node: isCalled ? call : node },
        within,
        new Set([...seen, fn.node]),
      );
      if (!isCalled)
        return outer.map((each) => (each.kind === 'replay' ? { ...each, kind: 'later' } : each));
      const statement = inner && freeStatementAround(fn, inner);
      const isOnThis = isCall(call) && receiverOf(call)?.type === 'ThisExpression';
      if (statement && isOnThis && outer.length === 1 && isJust(outer[0]!, call)) {
        return [{ kind: 'replay', script: fn.script, node: statement }, OUT_OF_ORDER];
      }
      const isPending = inner && mayBePending(script, fn.node as AnyFunctionNode, inner, call);
      return isPending && outer.length > 0 ? [UNKNOWN] : outer;
    });
    if (isCallback) occasions.unshift({ kind: 'per item' });
    else if (this.#hasUnseenCallers(fn)) occasions.unshift(UNKNOWN);
    const isOnce = inner !== undefined && isGuarded(fn, inner);
    return occasions.map((each) =>
      isOnce && each.kind === 'per item' ? { ...each, isOnce } : each,
    );
  }

  /** The expressions whose value is the function, or its class, except those that only rename it. */
  #usesOf(fn: Located): Located[] {
    const { script } = fn;
    const member =
      fn.node.type === 'PropertyDefinition' ? fn.node : script.parentOf(script.outermost(fn.node))!;
    const isMember = member.type === 'MethodDefinition' || member.type === 'PropertyDefinition';
    const isConstruction = member === fn.node || (isMember && keyOf(member) === 'constructor');
    const value = isConstruction ? script.parentOf(script.parentOf(member)!)! : fn.node;
    if (isMember && !isConstruction) return this.search.membersNamed(script, keyOf(member) ?? '');
    const subject = holderOf(script, value);
    if (subject) return this.search.mentionsOf(subject).filter((use) => !onlyRenames(use));
    const named =
      member.type === 'Property' ? this.search.membersNamed(script, keyOf(member) ?? '') : [];
    return [{ script, node: value }, ...named];
  }

  /** Whether a package may call it: as a method of a subclass, or as an export that nothing imports. */
  #hasUnseenCallers({ script, node }: Located): boolean {
    const member = script.parentOf(node)!;
    if (member.type === 'MethodDefinition') {
      const type = script.parentOf(script.parentOf(member)!)!;
      return member.kind === 'method' && 'superClass' in type && type.superClass != null;
    }
    const subject = holderOf(script, node);
    return (
      script.file.importers.size === 0 &&
      exportsOf(script).some(
        ({ value }) =>
          value && (value === node || this.search.aliases.of(script, value).has(subject!)),
      )
    );
  }

  /** In `promise.then(() => { … a known point … })`: the promise, if it holds `node`. */
  #awaitedPart(script: ParsedScript, node: AnyNode, statement: AnyNode): AnyNode | undefined {
    for (const [parent] of script.ancestry(node)) {
      if (parent === statement) break;
      const promise =
        isCall(parent) && calledName(parent) === 'then' ? receiverOf(parent) : undefined;
      if (!promise || !contains(promise, node.start) || !isCall(parent)) continue;
      if (parent.arguments.some((arg) => this.progress.isReached(script, arg))) return promise;
    }
    return undefined;
  }
}

/** Whether an occasion is the statement that makes this call, and does nothing else. */
function isJust(occasion: Occasion, call: AnyNode): boolean {
  const node = occasion.kind === 'replay' ? occasion.node : undefined;
  return node?.type === 'ExpressionStatement' && unwrap(node.expression) === call;
}

/** The variable or the export that a function or class is given to. */
function holderOf(script: ParsedScript, value: AnyNode): Subject | undefined {
  const outer = script.outermost(value);
  const parent = script.parentOf(outer)!;
  const isDeclared = /Declaration$/.test(value.type) && 'id' in value && value.id;
  const name = isDeclared || (parent.type === 'VariableDeclarator' && parent.id);
  if (name) return script.variableOf(name);
  const exported = exportsOf(script).find((each) => each.value === outer);
  return exported?.name === undefined ? undefined : exportSubject(script.file, exported.name);
}

function onlyRenames({ script, node }: Located): boolean {
  const outer = script.outermost(node);
  const parent = script.parentOf(outer)!;
  if (parent.type === 'MemberExpression')
    return !/^(call|apply|bind)$/.test(keyOf(parent) ?? 'call');
  if (parent.type === 'AssignmentExpression' && parent.left === outer) return true;
  if (outer !== node && parent.type === 'ExpressionStatement') return true;
  if (/^(VariableDeclarator|ExportSpecifier)$/.test(parent.type)) return true;
  return exportsOf(script).some(({ value }) => value === outer);
}

/** The part of a statement that is replayed for `node`: all of it, but one declarator of several. */
function partOf(statement: AnyNode, node: AnyNode): AnyNode {
  const declaration = 'declaration' in statement ? statement.declaration : statement;
  if (declaration?.type === 'VariableDeclaration') {
    return declaration.declarations.find((each) => contains(each, node.start)) ?? statement;
  }
  return declaration &&
    /Declaration$/.test(declaration.type) &&
    'id' in declaration &&
    declaration.id
    ? declaration
    : statement;
}
