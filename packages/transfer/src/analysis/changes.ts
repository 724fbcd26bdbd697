import type { AnyNode, CallExpression } from 'acorn';
import { CHANGING_METHODS, READING_METHODS, WRITES_FIRST_ARGUMENT } from '../writes/methods.js';
import type { Bindings } from './bindings.js';
import type { Edits } from './edits.js';
import { isTarget, staticKey, type Tree } from './tree.js';
import type { Changes, Handed } from './types.js';

/** Methods of the language that give a new array, whatever they are called on. */
const MAKES_ARRAY = /^(slice|split|map|filter|concat|flat|flatMap|to(Sorted|Reversed|Spliced))$/;
const MAKES_OBJECT = /^(\w*Array\.(from|of)|Object\.(keys|values|entries|create|fromEntries))$/;
/** These give back what they are called on. */
const CHAINS = /^(fill|sort|reverse)$/;

/**
 * Finds what a function may change, beside its own variables and the objects that it has just made.
 * `placed` are the writes and calls that its accesses account for.
 */
export function findChanges(
  tree: Tree,
  bindings: Bindings,
  edits: Edits,
  placed: ReadonlySet<AnyNode>,
): Changes {
  const free = new Set([...bindings.free.values()].flat());
  const otherMethods = new Set<string>();
  const unplacedMethods = new Set<string>();

  function isFresh(node: AnyNode, seen = new Set<AnyNode>()): boolean {
    if (/^(Array|Object)Expression$|Literal$/.test(node.type)) return true;
    // A typed array that is made on a buffer, or by a helper, may be a view of anything.
    if (node.type === 'NewExpression') return !node.arguments.some(mayBeBuffer);
    if (node.type === 'ThisExpression') return isInConstructor(node);
    if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
      const method = staticKey(node.callee.property, node.callee.computed) ?? '';
      if (CHAINS.test(method)) return isFresh(node.callee.object, seen);
      return MAKES_ARRAY.test(method) || MAKES_OBJECT.test(tree.textOf(node.callee));
    }
    if (node.type !== 'Identifier' || free.has(node)) return false;
    const sources = bindings.valuesOf(node);
    const isFreshSource = (source: AnyNode) =>
      seen.has(source) || isFresh(source, seen.add(source));
    return sources !== undefined && sources.every(isFreshSource);
  }

  const mayBeBuffer = (argument: AnyNode): boolean => /buffer/i.test(tree.textOf(argument));

  function isInConstructor(node: AnyNode): boolean {
    const member = tree.parentOf(tree.receiverOwner(node) ?? node);
    const around = [...tree.ancestry(node)].find(([parent]) => /Function/.test(parent.type))?.[0];
    return (
      member?.type === 'MethodDefinition' &&
      member.kind === 'constructor' &&
      around === member.value
    );
  }

  /** The parameter that an expression is, if that is never assigned to. */
  const parameterOf = (node: AnyNode): number | undefined => {
    const params = 'params' in tree.root ? tree.root.params : [];
    const at = params.findIndex((param) => bindings.readsOf(param)?.includes(node));
    return at < 0 ? undefined : at;
  };

  /** The object that a call changes, or the call itself if that cannot be told. */
  function changedByCall(call: CallExpression): AnyNode | undefined {
    const { callee } = call;
    const member = callee.type === 'ChainExpression' ? callee.expression : callee;
    if (member.type !== 'MemberExpression') return undefined;
    const method = staticKey(member.property, member.computed);
    if (method === undefined) return call;
    if (WRITES_FIRST_ARGUMENT.test(tree.textOf(member))) return call.arguments[0] ?? call;
    if (CHANGING_METHODS.test(method)) return member.object;
    if (READING_METHODS.test(method) || tree.textOf(member.object) === 'Math') return undefined;
    otherMethods.add(method);
    if (!placed.has(call)) unplacedMethods.add(method);
    return undefined;
  }

  function changedAt(node: AnyNode): AnyNode | undefined {
    if (node.type === 'CallExpression') return changedByCall(node);
    if (node.type === 'WithStatement') return node;
    if (!isTarget(tree, node)) return undefined;
    return node.type === 'MemberExpression' ? node.object : free.has(node) ? node : undefined;
  }

  const changes = {
    others: false,
    unplaced: false,
    parameters: new Set<number>(),
    handed: [] as Handed[],
  };
  for (const node of tree.nodes.filter((each) => edits.isLive(each))) {
    if (
      node.type === 'CallExpression' &&
      node.callee.type === 'Identifier' &&
      free.has(node.callee)
    ) {
      const args = node.arguments.map((arg) => (isFresh(arg) ? 'new' : parameterOf(arg)));
      changes.handed.push({ callee: node.callee.name, args });
    }
    const changed = changedAt(node);
    if (!changed || (changed !== node && isFresh(changed))) continue;
    const parameter = parameterOf(changed);
    if (parameter === undefined) changes.others = true;
    else changes.parameters.add(parameter);
    changes.unplaced ||= !placed.has(node.type === 'CallExpression' ? node : tree.parentOf(node)!);
  }
  return { ...changes, otherMethods, unplacedMethods };
}
