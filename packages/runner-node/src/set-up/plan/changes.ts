import type { AnyNode } from 'acorn';
import type { ParsedScript } from './parsed-script.js';
import {
  calledName,
  type Call,
  contains,
  isCall,
  isFunction,
  loadedBy,
  nodesIn,
  receiverOf,
  unwrap,
} from './syntax.js';

/** A place where a script may change something. */
export interface Change {
  readonly node: AnyNode;
  /** The expression whose value, or a part of it, may be changed. For an import, its specifier. */
  readonly target: AnyNode | string;
  /**
   * - `assigns` gives the variable itself another value.
   * - `sets` writes a member, and `calls` is a call that looks like set-up.
   * - `fills` calls a method such as `add`, whose result is used. That says nothing about a package.
   * - `uses` is any other call at the top level. It is made for its result, and seldom changes anything.
   * - `passes` hands the value to a function, whose result is dropped.
   */
  readonly kind: 'imports' | 'assigns' | 'sets' | 'calls' | 'fills' | 'uses' | 'passes';
}

/** Calls that are made for their callback, their output or their exception. */
export const LEAVES_STATE =
  /^(forEach\w*|each|eachRight|forOwn|forIn|times|log|trace|debug|verbose|info|warn|error|fatal|assert\w*|invariant|expect|ok|(not)?(deep)?(strict)?equal|test|it|describe|(before|after)(Each|All)|__name)$/i;
/** Calls that are set-up, even where their value is used. */
const CONFIGURES =
  /^(use|init|initialize|configure|config|set[uU]p|install|locale|mixin|plugin|(register|enable|disable)\w*|(define|set|update|change)(Default|Global|Option|Config|Locale|Language)\w*)$/;
const FILLS =
  /^(push|pop|shift|unshift|splice|sort|reverse|clear|delete|(add|set|remove|insert|load|define)([A-Z]\w*)?)$/;
/** Methods of collections, which keep what they are given as it is. */
export const STORES = /^(push|unshift|splice|set|add|delete)$/;
const WRITES_ARGUMENT =
  /^(assign\w*|merge\w*|extend|defaults\w*|set|define\w+|deleteProperty|setPrototypeOf)$/;

/** Whether the name of what is called suggests that it changes something. */
export const isNamedLikeSetUp = (call: Call): boolean =>
  [CONFIGURES, FILLS, WRITES_ARGUMENT].some((names) => names.test(calledName(call)));

export const setsEnvironment = (script: ParsedScript, { kind, target }: Change): boolean =>
  kind === 'sets' && script.textOf(target as AnyNode).startsWith('process.env');

export const changesIn = (script: ParsedScript): Change[] => script.once(findChanges);

function findChanges(script: ParsedScript): Change[] {
  return script.nodes.flatMap((node) => changesAt(script, node));
}

function changesAt(script: ParsedScript, node: AnyNode): Change[] {
  const specifier = node.type === 'ImportDeclaration' ? String(node.source.value) : loadedBy(node);
  if (specifier !== undefined) return [{ node, target: specifier, kind: 'imports' }];
  if (isCall(node)) return changesByCall(script, node);
  const isDelete = node.type === 'UnaryExpression' && node.operator === 'delete';
  if (isDelete || node.type === 'UpdateExpression') return writesTo(node, node.argument);
  if (node.type !== 'AssignmentExpression') return [];
  // A function that replaces itself, as compilers' helpers do, will do so on any thread.
  const [definition] = script.variableOf(node.left)?.defs ?? [];
  const isOwnName =
    definition?.type === 'FunctionName' && contains(definition.node as AnyNode, node.start);
  return isOwnName ? [] : writesTo(node, node.left);
}

function writesTo(node: AnyNode, target: AnyNode | null): Change[] {
  switch (target?.type) {
    case 'Identifier':
      return [{ node, target, kind: 'assigns' }];
    case 'MemberExpression':
      return [{ node, target, kind: 'sets' }];
    case 'ArrayPattern':
      return target.elements.flatMap((element) => writesTo(node, element));
    case 'ObjectPattern':
      return target.properties.flatMap((part) =>
        writesTo(node, part.type === 'Property' ? part.value : part),
      );
    case 'AssignmentPattern':
      return writesTo(node, target.left);
    case 'RestElement':
      return writesTo(node, target.argument);
    default:
      return [];
  }
}

function changesByCall(script: ParsedScript, node: Call): Change[] {
  const name = calledName(node);
  if (LEAVES_STATE.test(name)) return [];
  const change = (target: AnyNode, kind: Change['kind']): Change => ({ node, target, kind });
  const isDropped = isValueDropped(script, node);
  const changes: Change[] = [];
  if (isDropped || (CONFIGURES.test(name) && (node.arguments.length > 0 || /^init/.test(name)))) {
    changes.push(change(node.callee, 'calls'));
  } else if (FILLS.test(name) && receiverOf(node)) {
    changes.push(change(node.callee, 'fills'));
  } else if (node.type === 'CallExpression' && !script.functionAround(node)) {
    changes.push(change(node.callee, 'uses'));
  }
  // A decorator is made by one call and applied by the next, or by a compiler's helper.
  const isDecoration = /decorate/i.test(name);
  const made = isDecoration
    ? node.arguments.flatMap((list) => (list.type === 'ArrayExpression' ? list.elements : []))
    : [];
  for (const decorator of isDropped ? [...made, unwrap(node.callee)] : made) {
    if (isCall(decorator ?? undefined)) changes.push(change((decorator as Call).callee, 'calls'));
  }
  const [first] = node.arguments;
  if (
    first &&
    WRITES_ARGUMENT.test(name) &&
    (isDropped || /^Object\./.test(script.textOf(node.callee)))
  ) {
    changes.push(change(first, 'sets'));
  }
  const isStored = STORES.test(name) && receiverOf(node);
  if (!first || isStored || !(isDropped || maySetUpArguments(script, node))) return changes;
  const passed = node.arguments.filter(
    (arg) =>
      arg.type === 'Identifier' ||
      loadedBy(arg) ||
      (arg.type === 'ObjectExpression' && !receiverOf(node)),
  );
  return [...changes, ...passed.map((target) => change(target, 'passes'))];
}

/** Whether the callee is a constructor, or the script's own function, that may set up what it is given. */
function maySetUpArguments(script: ParsedScript, call: Call): boolean {
  const definition = script.definitionOf(call.callee);
  if (!definition) {
    // A class from another of the application's modules.
    const parent = script.variableOf(call.callee)?.defs[0]?.parent as AnyNode | null | undefined;
    return call.type === 'NewExpression' && !!parent && /['"]\.\.?\//.test(script.textOf(parent));
  }
  return nodesIn(definition).some(
    (node) => isCall(node) && receiverOf(node) && CONFIGURES.test(calledName(node)),
  );
}

/** Whether nothing uses the value of an expression. */
export function isValueDropped(script: ParsedScript, node: AnyNode, depth = 0): boolean {
  const outer = script.outermost(node);
  const parent = script.parentOf(outer);
  const isDropped = (other: AnyNode) => depth < 8 && isValueDropped(script, other, depth + 1);
  switch (parent?.type) {
    case 'ExpressionStatement':
    case 'SequenceExpression':
      return true;
    case 'UnaryExpression':
      return parent.operator === 'void';
    case 'LogicalExpression':
      return parent.right === outer && isDropped(parent);
    case 'ConditionalExpression':
      return parent.test !== outer && isDropped(parent);
    case 'ArrayExpression': {
      const call = script.parentOf(parent);
      return isCall(call) && /^Promise\.all/.test(script.textOf(call.callee)) && isDropped(call);
    }
    case 'MemberExpression': {
      const call = script.parentOf(parent);
      // Each call of a chain may be made for its effect, and give its object back.
      const isChained = isCall(call) && call.callee === parent && parent.object === outer;
      return isChained && !LEAVES_STATE.test(calledName(call)) && isDropped(call);
    }
    case 'ReturnStatement':
    case 'ArrowFunctionExpression': {
      const fn = isFunction(parent) ? parent : script.functionAround(parent);
      const user = fn && script.parentOf(script.outermost(fn));
      if (!isCall(user)) return false;
      return (
        /^(forEach|each)/.test(calledName(user)) ||
        (calledName(user) === 'map' &&
          isDropped(user) &&
          !/collect|offload|par\(/.test(script.textOf(user.callee)))
      );
    }
    default:
      return false;
  }
}
