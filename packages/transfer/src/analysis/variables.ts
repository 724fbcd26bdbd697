import type { AnyNode } from 'acorn';
import type { Bindings } from './bindings.js';
import type { Edits } from './edits.js';
import { isCallee, isTarget, staticKey, type Tree } from './tree.js';
import type { FreeVariable, Mention, Usage } from './types.js';

/** Names that cannot be declared, so that another identifier must stand for them. */
const KEYWORDS = /^(this|arguments|import|import\.meta)$/;

/** Describes each free variable, and marks its mentions in the text. */
export function describeVariables(tree: Tree, bindings: Bindings, edits: Edits): FreeVariable[] {
  return [...bindings.free].map(([name, mentions]) => {
    const identifier = KEYWORDS.test(name) ? edits.fresh(name.replace('.', '_')) : name;
    const usage = emptyUsage();
    for (const node of mentions) {
      const end = node.type === 'ImportExpression' ? node.start + 'import'.length : node.end;
      edits.mention({ start: node.start, end }, { identifier, role: roleOf(tree, node) });
      recordUsage(tree, node, usage);
    }
    const methods = mentions.map((node) => tree.methodAround(node));
    return {
      name,
      identifier,
      usage: name === 'import' ? { ...emptyUsage(), isWhole: true } : usage,
      isAssigned: mentions.some((node) => isTarget(tree, node)),
      isOwnName: name === bindings.ownName,
      isKeyedByThis: mentions.some((node) => isKeyedByThis(tree, node)),
      methods: methods.every(Boolean) ? [...new Set(methods as string[])] : undefined,
    };
  });
}

/** What a function does to its own `this`, added to `usage`. */
export function usageOfReceiver(tree: Tree, fn: AnyNode, usage = emptyUsage()): Usage {
  for (const node of tree.nodes) {
    const isReceiver = node.type === 'ThisExpression' || node.type === 'Super';
    if (isReceiver && tree.receiverOwner(node) === fn) recordUsage(tree, node, usage);
  }
  return usage;
}

function emptyUsage(): Usage {
  return {
    isWhole: false,
    isCalled: false,
    needsIdentity: false,
    isAssigned: false,
    escapes: false,
    members: new Map(),
  };
}

function memberOf(usage: Usage, key: string): Usage {
  const member = usage.members.get(key) ?? emptyUsage();
  usage.members.set(key, member);
  return member;
}

function roleOf(tree: Tree, node: AnyNode): Mention['role'] {
  if (isCallee(tree, node)) return 'callee';
  const parent = tree.parentOf(node)!;
  const isDefaulted = parent.type === 'AssignmentPattern' && parent.left === node;
  const property = isDefaulted ? tree.parentOf(parent)! : parent;
  return property.type === 'Property' && property.shorthand ? 'shorthand' : 'plain';
}

function recordUsage(tree: Tree, mention: AnyNode, usage: Usage): void {
  const node = tree.outermost(mention);
  const parent = tree.parentOf(node)!;
  usage.needsIdentity ||= parent.type !== 'CallExpression';
  if (parent.type === 'MemberExpression' && parent.object === node) {
    const key = staticKey(parent.property, parent.computed);
    if (key !== undefined) {
      return recordUsage(tree, parent, memberOf(usage, key));
    }
  } else if (parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern') {
    const keys = parent.id.properties.map((property) =>
      property.type === 'Property' ? staticKey(property.key, property.computed) : undefined,
    );
    if (keys.every((key) => key !== undefined)) {
      for (const key of keys)
        Object.assign(memberOf(usage, key), { isWhole: true, needsIdentity: true, escapes: true });
      return;
    }
  }
  usage.isWhole = true;
  usage.escapes ||= !isCallee(tree, node);
  usage.isAssigned ||= isTarget(tree, node);
  // `(0, a.f)()` has no receiver, so it does not count.
  const callee = tree.parentOf(mention)!.type === 'ChainExpression' ? node : mention;
  usage.isCalled ||= isCallee(tree, callee);
}

/** Matches `table.set(this, …)`, `table.add(this)` and `helper(this, table, …)`. */
function isKeyedByThis(tree: Tree, node: AnyNode): boolean {
  const parent = tree.parentOf(node)!;
  const isMethod = parent.type === 'MemberExpression' && /\.(set|add)$/.test(tree.textOf(parent));
  const call = isMethod ? tree.parentOf(parent) : parent;
  if (call?.type !== 'CallExpression' || (!isMethod && call.arguments[1] !== node)) return false;
  return call.arguments[0] !== undefined && /^_?this$/.test(tree.textOf(call.arguments[0]));
}
