import type { AnyNode } from 'acorn';
import type { Bindings } from './bindings.js';
import { isTarget, type Tree } from './tree.js';
import type { Access } from './types.js';

const USES_VALUE = /^(BinaryExpression|VariableDeclarator|TemplateLiteral)$/;
const LAZY = /^(\?\?|\|\||&&)=$/;

export const isLazy = (node: AnyNode): boolean =>
  node.type === 'AssignmentExpression' && LAZY.test(node.operator);

/** Whether a write to `target` starts afresh or builds on the value before. */
export function kindOfWrite(tree: Tree, target: AnyNode): Access['kind'] {
  const write = tree.parentOf(target)!;
  if (write.type === 'UpdateExpression') return write.operator === '--' ? 'decrease' : 'update';
  if (write.type !== 'AssignmentExpression' || LAZY.test(write.operator)) return 'set';
  if (write.operator !== '=') return write.operator === '-=' ? 'decrease' : 'update';
  // A buffer that is replaced by a larger one owes it only its length.
  const feeds = (node: AnyNode): boolean =>
    !/\.(length|byteLength)$/.test(tree.textOf(tree.parentOf(node)!)) &&
    writeFedBy(tree, node) === write;
  return twinsOf(tree, target).some(feeds) ? 'update' : 'set';
}

/** The other expressions that have the same text. */
function twinsOf(tree: Tree, node: AnyNode): AnyNode[] {
  const text = tree.textOf(node);
  return tree.nodes.filter(
    (other) =>
      other !== node &&
      other.type === node.type &&
      other.end - other.start === text.length &&
      tree.textOf(other) === text,
  );
}

/** Whether a function always reads a place and then sets it, as `x = seed; …; seed = x` does. */
export function followsItsRead(tree: Tree, target: AnyNode): boolean {
  if (/\[\D/.test(tree.textOf(target)) || !alwaysRuns(tree, target)) return false;
  const twins = twinsOf(tree, target);
  const isEarlier = (node: AnyNode): boolean => node.end <= target.start;
  return (
    twins.some(
      (node) => isEarlier(node) && USES_VALUE.test(tree.parentOf(tree.outermost(node))!.type),
    ) && !twins.some((node) => isTarget(tree, node))
  );
}

/** Whether `write` leaves a mark for later calls to find: `seen[key] = true` or `history.push(x)`. */
export function leavesMark(tree: Tree, write: AnyNode): boolean {
  if (isInLoop(tree, write)) return false;
  if (write.type === 'AssignmentExpression') return /\] ?= ?(true|!0)$/.test(tree.textOf(write));
  const isAppend =
    write.type === 'CallExpression' && /\.(push|unshift)$/.test(tree.textOf(write.callee));
  return isAppend && alwaysRuns(tree, write);
}

function alwaysRuns(tree: Tree, node: AnyNode): boolean {
  const mayHaveReturned = tree.nodes.some(
    ({ type, end }) => type === 'ReturnStatement' && end <= node.start,
  );
  return !mayHaveReturned && !isConditional(tree, node);
}

/** Whether a call is `table.set(key, value)` with a value from that entry, or from the table's size. */
export function setsFromItself(tree: Tree, call: AnyNode, bindings: Bindings): boolean {
  if (call.type !== 'CallExpression' || call.arguments.length !== 2) return false;
  const table = /^(.+)\.set$/.exec(tree.textOf(call.callee))?.[1];
  const [key, value] = call.arguments as [AnyNode, AnyNode];
  return (
    table !== undefined &&
    [value, ...bindings.sourcesOf(value)].some((source) => {
      const text = tree.textOf(source);
      const isSum = source.type === 'BinaryExpression';
      return (
        text.startsWith(`${table}.size`) ||
        (isSum && text.includes(`${table}.get(${tree.textOf(key)})`))
      );
    })
  );
}

export function isConditional(tree: Tree, node: AnyNode): boolean {
  return isWithin(tree, node, /^(If|Switch)Statement|^(Logical|Conditional)Expression/);
}

export function isInLoop(tree: Tree, node: AnyNode): boolean {
  // A nested function is most likely the body of a `forEach` or the like.
  return isWithin(tree, node, /^(For|While|DoWhile)|Function/);
}

function isWithin(tree: Tree, node: AnyNode, type: RegExp): boolean {
  for (const [parent] of tree.ancestry(node))
    if (parent !== tree.root && type.test(parent.type)) return true;
  return false;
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
      const isLazy = child.type === 'LogicalExpression' && child.left === tree.outermost(read);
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
  if (!isLazy(write)) return false;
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
