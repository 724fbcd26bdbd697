import type { AnyNode } from 'acorn';
import type { Bindings } from './bindings.js';
import type { Tree } from './tree.js';
import type { Access } from './types.js';

const LAZY = /^(\?\?|\|\||&&)=$/;

/** Whether a write to `target` starts afresh or builds on the value before. */
export function kindOfWrite(tree: Tree, target: AnyNode): Access['kind'] {
  const write = tree.parentOf(target)!;
  if (write.type === 'UpdateExpression') return write.operator === '--' ? 'decrease' : 'update';
  if (write.type !== 'AssignmentExpression' || LAZY.test(write.operator)) return 'set';
  if (write.operator !== '=') return write.operator === '-=' ? 'decrease' : 'update';
  const text = tree.textOf(target);
  const twins = tree.nodes.filter(
    (node) => node.type === target.type && node.end - node.start === text.length,
  );
  return twins.some((node) => node !== target && writeFedBy(tree, node) === write)
    ? 'update'
    : 'set';
}

/** Whether `read` only serves to compute its own next value, as `n` does in `n = n + 1`. */
export function feedsItself(tree: Tree, read: AnyNode): boolean {
  return writeFedBy(tree, read) !== undefined;
}

function writeFedBy(tree: Tree, read: AnyNode): AnyNode | undefined {
  const text = tree.textOf(read);
  for (const [parent, child] of tree.ancestry(read)) {
    if (parent.type === 'AssignmentExpression' && tree.textOf(parent.left) === text) {
      // `table = table || build()` fills the table once.
      const isLazy = child.type === 'LogicalExpression' && child.left === read;
      return child === parent.right && !isLazy ? parent : undefined;
    }
    if (parent.type === 'CallExpression' && parent.arguments[1] === child) {
      const getter = tree.textOf(parent.callee).replace(/\.set$/, '.get');
      if (text === `${getter}(${tree.textOf(parent.arguments[0]!)})`) return parent;
    }
    if (/Statement$|Function/.test(parent.type)) break;
  }
  return runningExtreme(tree, read);
}

/** Finds the assignment of `if (x > best) best = x`. */
function runningExtreme(tree: Tree, read: AnyNode): AnyNode | undefined {
  const test = tree.parentOf(read)!;
  if (test.type !== 'BinaryExpression' || !/^[<>]=?$/.test(test.operator)) return undefined;
  let body = guardedBy(tree, test);
  if (body?.type === 'BlockStatement' && body.body.length === 1) body = body.body[0];
  if (body?.type === 'ExpressionStatement') body = body.expression;
  return body && assignsTo(tree, body, read) ? body : undefined;
}

/** Whether `read` is in a condition that decides whether the same place is assigned to. */
export function guardsItsWrite(tree: Tree, read: AnyNode): boolean {
  for (const [parent, child] of tree.ancestry(read)) {
    const body = guardedBy(tree, child);
    const isInBody = (node: AnyNode): boolean => node.start >= body!.start && node.end <= body!.end;
    if (body) return tree.nodes.some((node) => isInBody(node) && assignsTo(tree, node, read));
    if (!/^(Unary|Binary|Logical)Expression$/.test(parent.type)) break;
  }
  return false;
}

/** The code that depends on `test`, in an `if` or in the `test && code` that minifiers make of it. */
function guardedBy(tree: Tree, test: AnyNode): AnyNode | undefined {
  const parent = tree.parentOf(test)!;
  if (parent.type === 'IfStatement' && parent.test === test) return parent.consequent;
  if (parent.type !== 'LogicalExpression' || parent.left !== test) return undefined;
  const outer = tree.parentOf(tree.outermost(parent))!;
  return /^(ExpressionStatement|SequenceExpression)$/.test(outer.type) ? parent.right : undefined;
}

function assignsTo(tree: Tree, node: AnyNode, place: AnyNode): boolean {
  return node.type === 'AssignmentExpression' && tree.textOf(node.left) === tree.textOf(place);
}

/** Whether `write` fills a value in and then uses it, as in `return (table ??= build())`. */
export function isUsed(tree: Tree, write: AnyNode): boolean {
  if (write.type !== 'AssignmentExpression' || !LAZY.test(write.operator)) return false;
  const parent = tree.parentOf(write)!;
  // `(groups[key] ??= []).push(x)` only writes further in.
  const isPushed = parent.type === 'MemberExpression' && /\.(push|add)$/.test(tree.textOf(parent));
  return parent.type !== 'ExpressionStatement' && !isPushed;
}

/** Whether `value` is the result of calling a function, directly or through a variable. */
export function storesResult(value: AnyNode, bindings: Bindings): boolean {
  return [value, ...bindings.sourcesOf(value)].some((source) => {
    if (source.type !== 'CallExpression') return false;
    const { callee } = source;
    if (callee.type !== 'MemberExpression') return true;
    return callee.property.type === 'Identifier' && /^(apply|call)$/.test(callee.property.name);
  });
}
