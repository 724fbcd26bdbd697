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
    if (parent.type === 'IfStatement') return runningExtreme(tree, parent, read);
    if (/Statement$|Function/.test(parent.type)) break;
  }
  return undefined;
}

/** Finds the assignment of `if (x > best) best = x`. */
function runningExtreme(
  tree: Tree,
  { test, consequent }: AnyNode & { type: 'IfStatement' },
  read: AnyNode,
): AnyNode | undefined {
  if (test.type !== 'BinaryExpression' || !/^[<>]=?$/.test(test.operator)) return undefined;
  if (tree.parentOf(read) !== test) return undefined;
  const [only, second] = consequent.type === 'BlockStatement' ? consequent.body : [consequent];
  const write = !second && only?.type === 'ExpressionStatement' ? only.expression : undefined;
  const isSame =
    write?.type === 'AssignmentExpression' && tree.textOf(write.left) === tree.textOf(read);
  return isSame ? write : undefined;
}

/** Whether `read` is in the condition of an `if` that assigns to the same place. */
export function guardsItsWrite(tree: Tree, read: AnyNode): boolean {
  const [statement, part] =
    [...tree.ancestry(read)].find(([{ type }]) => /Statement$/.test(type)) ?? [];
  if (statement?.type !== 'IfStatement' || statement.test !== part) return false;
  return tree.nodes.some(
    (node) =>
      node.type === 'AssignmentExpression' &&
      node.start >= part.end &&
      node.end <= statement.end &&
      tree.textOf(node.left) === tree.textOf(read),
  );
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
