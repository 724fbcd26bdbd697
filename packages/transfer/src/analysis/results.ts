// What becomes of an expression's value, and what is known of it from the text alone.
import type { AnyNode } from 'acorn';
import { staticKey, type Tree } from './tree.js';
import type { Returned } from './types.js';

/** Whether nothing uses the value of `node`. */
export function isDropped(tree: Tree, node: AnyNode): boolean {
  const outer = tree.outermost(node);
  const parent = tree.parentOf(outer);
  if (
    parent?.type === 'AwaitExpression' ||
    (parent?.type === 'LogicalExpression' && parent.right === outer)
  ) {
    return isDropped(tree, parent);
  }
  return (
    /^(ExpressionStatement|SequenceExpression)$/.test(parent?.type ?? '') ||
    /^void\b/.test(parent ? tree.textOf(parent) : '')
  );
}

/** How the function's result depends on the value of `node`, if it plainly does. */
export function howReturned(tree: Tree, node: AnyNode): Returned['how'] | undefined {
  let how: Returned['how'] = 'itself';
  for (const [parent, child] of tree.ancestry(node)) {
    if (parent === tree.root) return child === tree.root.body ? how : undefined;
    if (parent.type === 'ReturnStatement') return isOfRoot(tree, parent) ? how : undefined;
    if (parent.type === 'CallExpression' && parent.callee !== child) how = 'searched';
    else if (/^(ArrayExpression|ObjectExpression|Property|SpreadElement)$/.test(parent.type))
      how = how === 'itself' ? 'held' : how;
    else if (
      parent.type === 'ConditionalExpression'
        ? parent.test === child
        : !/^(Logical|Chain|Await)Expression$/.test(parent.type)
    )
      break;
  }
  return undefined;
}

function isOfRoot(tree: Tree, node: AnyNode): boolean {
  return (
    [...tree.ancestry(node)].find(([parent]) => /Function/.test(parent.type))?.[0] === tree.root
  );
}

/** The values of expressions that are all written out. Undefined if one is not. */
export function literalsOf(nodes: readonly (AnyNode | null)[]): unknown[] | undefined {
  const values = nodes.map((node) => node && literalOf(node));
  return values.every(Boolean) ? values.map((boxed) => boxed![0]) : undefined;
}

function literalOf(node: AnyNode): [unknown] | undefined {
  if (node.type === 'Literal') return [node.value];
  if (node.type === 'UnaryExpression' && node.operator === '-' && node.argument.type === 'Literal')
    return [-Number(node.argument.value)];
  // Minifiers write `true` as `!0`.
  if (node.type === 'UnaryExpression' && node.operator === '!' && node.argument.type === 'Literal')
    return [!node.argument.value];
  if (node.type === 'ArrayExpression') {
    const elements = literalsOf(node.elements);
    return elements && [elements];
  }
  if (node.type !== 'ObjectExpression') return undefined;
  const keys = node.properties.map(
    (part) => part.type === 'Property' && staticKey(part.key, part.computed),
  );
  const values = literalsOf(
    node.properties.map((part) => (part.type === 'Property' ? part.value : null)),
  );
  return values && keys.every(Boolean)
    ? [Object.fromEntries(keys.map((key, at) => [key, values[at]]))]
    : undefined;
}
