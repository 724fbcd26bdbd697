// Small questions about syntax trees.
import type { AnyNode, CallExpression, Function as FunctionNode, NewExpression } from 'acorn';

export type AnyFunctionNode = Extract<AnyNode, FunctionNode>;
export type Call = CallExpression | NewExpression;

export const isFunction = (node: AnyNode): node is AnyFunctionNode => /Function/.test(node.type);
export const isLoop = (node: AnyNode): boolean => /^(For|While|DoWhile)/.test(node.type);

export function isCall(node: AnyNode | undefined): node is Call {
  return node?.type === 'CallExpression' || node?.type === 'NewExpression';
}

export function contains(outer: AnyNode, offset: number): boolean {
  return outer.start <= offset && offset < outer.end;
}

/** The key of a member, a property or a method, if it is written out. */
export function keyOf(node: AnyNode): string | undefined {
  const key =
    node.type === 'MemberExpression' ? node.property : 'key' in node ? node.key : undefined;
  if (key?.type === 'PrivateIdentifier') return `#${key.name}`;
  if (key?.type === 'Literal') return String(key.value);
  return key?.type === 'Identifier' && !('computed' in node && node.computed)
    ? key.name
    : undefined;
}

/** The expression whose value a wrapper passes on, as in `await x`, `x?.y` and `(0, x)`. */
export function innerOf(node: AnyNode): AnyNode | undefined {
  if (node.type === 'AwaitExpression') return node.argument;
  if (node.type === 'ChainExpression') return node.expression;
  if (node.type === 'SequenceExpression') return node.expressions.at(-1);
  // esbuild's way to keep a function's name.
  return node.type === 'CallExpression' && calledName(node) === '__name'
    ? node.arguments[0]
    : undefined;
}

export function unwrap(node: AnyNode): AnyNode {
  const inner = innerOf(node);
  return inner ? unwrap(inner) : node;
}

/** The last name in what is called: `use` of `a.b.use()`, and `f` of `f()`. */
export function calledName({ callee }: Call): string {
  const called = unwrap(callee);
  return (called.type === 'Identifier' ? called.name : keyOf(called)) ?? '';
}

/** The object on which a method is called. */
export function receiverOf({ callee }: Call): AnyNode | undefined {
  const called = unwrap(callee);
  return called.type === 'MemberExpression' ? called.object : undefined;
}

/** The specifier of an `import()` or a `require`, or as much of its start as is written out. */
export function loadedBy(node: AnyNode): string | undefined {
  const isRequire =
    node.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    /^(_*require|__vite_ssr_(dynamic_)?import__)$/.test(node.callee.name);
  let specifier: AnyNode | undefined =
    node.type === 'ImportExpression' ? node.source : isRequire ? node.arguments[0] : undefined;
  if (!specifier) return undefined;
  while (specifier.type === 'BinaryExpression') specifier = specifier.left;
  if (specifier.type === 'TemplateLiteral') return specifier.quasis[0]!.value.raw;
  return specifier.type === 'Literal' ? String(specifier.value) : '';
}

/** Whether a call looks like a compiler's helper around a `require`, perhaps minified. */
export function wrapsModule({ callee, arguments: [first] }: Call): boolean {
  const isHelper = callee.type === 'Identifier' && /^(_|[\w$]{1,3}$)/.test(callee.name);
  return isHelper && first !== undefined && loadedBy(first) !== undefined;
}

/** Methods that call their callback at once, for each element. */
export const ITERATES =
  /^(forEach\w*|each|eachRight|forOwn|forIn|times|map|flatMap|filter|reduce)$/;

/** `root` and every node inside it, parents first. `enters` says whether to look inside a node. */
export function nodesIn(root: AnyNode, enters?: (node: AnyNode) => boolean): AnyNode[] {
  const nodes = [root];
  for (const node of nodes) {
    if (enters?.(node) !== false) for (const child of childrenOf(node)) nodes.push(child);
  }
  return nodes;
}

const isNode = (value: unknown): value is AnyNode =>
  typeof value === 'object' && typeof (value as Partial<AnyNode> | null)?.type === 'string';

export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (const value of Object.values(node)) {
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value))
      for (const child of value) if (isNode(child)) children.push(child);
  }
  return children;
}

/** The nodes that run when `root` does, which those inside its functions need not. */
export const ownNodes = (root: AnyNode): AnyNode[] => nodesIn(root, (node) => !isFunction(node));

export function awaits(root: AnyNode): boolean {
  return ownNodes(root).some(
    (node) => node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await),
  );
}

/** Whether a statement may end or suspend its function, other than by throwing. */
export function mayLeave(statement: AnyNode): boolean {
  return ownNodes(statement).some(({ type }) => /^(ReturnStatement|YieldExpression)$/.test(type));
}
