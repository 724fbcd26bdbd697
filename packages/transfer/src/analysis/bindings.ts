import type { AnyNode, Identifier } from 'acorn';
import { analyze, type Variable } from 'eslint-scope';
import type { Edits } from './edits.js';
import type { Tree } from './tree.js';

/** What the identifiers of a function mean. */
export interface Bindings {
  /** The mentions of each name that the function does not declare. */
  readonly free: Map<string, AnyNode[]>;
  /** The mentions of the function's own `this`, or of the class itself. */
  readonly receiver: AnyNode[];
  /** The name in `function name() {}`, if the body mentions it. */
  readonly ownName: string | undefined;
  /** Where a variable is read, given its declaration. Undefined if it is ever reassigned. */
  readsOf(declaration: AnyNode): AnyNode[] | undefined;
  /** Where a local variable is read after `target`, if that is the only assignment to it. */
  readsAfter(target: AnyNode): AnyNode[] | undefined;
  /** The expressions that are assigned to the variable that `mention` refers to. */
  sourcesOf(mention: AnyNode): AnyNode[];
  /** Whether an expression mentions a parameter or a local variable. */
  usesLocals(expression: AnyNode): boolean;
  /** As `sourcesOf`, if the variable can have no other value. */
  valuesOf(mention: AnyNode): AnyNode[] | undefined;
}

export function findBindings(tree: Tree, edits: Edits): Bindings {
  const { root } = tree;
  const manager = analyze(tree.program as never, {
    ecmaVersion: 2026,
    ignoreEval: true,
    fallback: 'iteration',
  });
  const free = new Map<string, AnyNode[]>();
  const add = (name: string, node: AnyNode): void => {
    const mentions = free.get(name) ?? [];
    if (edits.isLive(node) && !mentions.includes(node)) free.set(name, [...mentions, node]);
  };
  const variables = new Map<unknown, Variable>();
  const receiver: AnyNode[] = [];
  let ownName: string | undefined;

  for (const scope of manager.scopes) {
    for (const variable of scope.variables) {
      for (const identifier of variable.identifiers) variables.set(identifier, variable);
    }
    for (const { identifier, resolved, from } of scope.references) {
      const node = identifier as Identifier;
      if (!tree.parentOf(node)) continue;
      // Inside `with`, nothing is resolved, but a name may still be declared further out.
      let variable = resolved ?? undefined;
      for (let at: typeof from | null = from; at && !resolved && !variable; at = at.upper) {
        if (at.type === 'with' || at !== from) variable = at.set.get(node.name);
      }
      const block = variable?.scope.block as AnyNode | undefined;
      if (variable?.scope.type === 'function-expression-name' && block === root) {
        add((ownName = node.name), node);
      } else if (variable?.scope.type === 'class' && block === root) {
        if (edits.isLive(node)) receiver.push(node);
      } else if (!variable || block!.start < tree.start) {
        add(node.name, node);
      } else {
        variables.set(node, variable);
      }
    }
  }

  for (const node of tree.nodes) {
    if (node.type === 'ImportExpression') add('import', node);
    else if (node.type === 'MetaProperty' && node.meta.name === 'import') add('import.meta', node);
    else if (node.type === 'ThisExpression' && edits.isLive(node)) {
      const owner = tree.receiverOwner(node);
      if (owner === undefined) add('this', node);
      else if (owner === root || isStaticMethod(tree, owner)) receiver.push(node);
    }
  }

  let withLocals: Set<AnyNode> | undefined;
  const findWithLocals = (): Set<AnyNode> => {
    const found = new Set(tree.nodes.filter((node) => variables.has(node)));
    for (const node of found) found.add(tree.parentOf(node) ?? node);
    return found;
  };

  return {
    free,
    receiver,
    ownName,
    readsOf(declaration) {
      const variable = variables.get(declaration);
      if (variable?.identifiers.length !== 1) return undefined;
      const mentions = variable.references.filter(({ identifier }) => identifier !== declaration);
      if (mentions.some((mention) => mention.isWrite())) return undefined;
      return mentions.map(({ identifier }) => identifier as AnyNode).filter((n) => edits.isLive(n));
    },
    readsAfter(target) {
      const mentions = variables.get(target)?.references;
      if (mentions?.filter((mention) => mention.isWrite()).length !== 1) return undefined;
      const nodes = mentions.map(({ identifier }) => identifier as AnyNode);
      return nodes.filter((node) => node.start > target.start && edits.isLive(node));
    },
    valuesOf(mention) {
      const variable = variables.get(mention);
      if (!variable?.defs.every(({ type }) => type === 'Variable')) return undefined;
      const writes = variable.references.filter((reference) => reference.isWrite());
      const values = writes.map(({ identifier }) => valueAssignedTo(tree, identifier as AnyNode));
      return values.every((value) => value !== undefined) ? values : undefined;
    },
    usesLocals: (expression) => (withLocals ??= findWithLocals()).has(expression),
    sourcesOf: (mention) =>
      variables.get(mention)?.references.flatMap(({ writeExpr }) => (writeExpr ?? []) as AnyNode) ??
      [],
  };
}

/** The expression that a variable gets, in a plain assignment or in `[a, b] = [b, a]`. */
function valueAssignedTo(tree: Tree, target: AnyNode): AnyNode | undefined {
  const parent = tree.parentOf(target);
  if (parent?.type === 'VariableDeclarator') return parent.init ?? undefined;
  if (parent?.type === 'AssignmentExpression') return parent.right;
  const list = parent?.type === 'ArrayPattern' ? valueAssignedTo(tree, parent) : undefined;
  if (list?.type !== 'ArrayExpression' || parent?.type !== 'ArrayPattern') return undefined;
  const isPlain = list.elements.every((element) => element?.type !== 'SpreadElement');
  return (isPlain && list.elements[parent.elements.indexOf(target as never)]) || undefined;
}

function isStaticMethod(tree: Tree, fn: AnyNode): boolean {
  const member = tree.parentOf(fn)!;
  return (
    member.type === 'MethodDefinition' && member.static && tree.parentOf(member) === tree.root.body
  );
}
