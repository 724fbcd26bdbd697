import {
  type AnyNode,
  type Class,
  type Function as FunctionNode,
  type Options,
  parse,
} from 'acorn';

export const OPTIONS: Options = {
  ecmaVersion: 'latest',
  ranges: true,
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
};

export type Root = Extract<AnyNode, FunctionNode | Class>;

/** `Function.prototype.toString` gives an expression, a method, or a private method. */
const WRAPPERS = [
  ['(', '\n)'],
  ['({', '\n})'],
  ['(class{', '\n})'],
] as const;

/** A parsed function. Positions refer to `text`, which has the function from `start` to `end`. */
export class Tree {
  /** Every node of the function, parents first. */
  readonly nodes: AnyNode[] = [];
  private readonly parents = new Map<AnyNode, AnyNode>();

  constructor(
    readonly text: string,
    readonly start: number,
    readonly end: number,
    readonly program: AnyNode,
    readonly root: Root,
    readonly isMethod: boolean,
    readonly isSloppyOnly: boolean,
  ) {
    this.nodes.push(root);
    for (const node of this.nodes) {
      for (const child of Object.values(node).flat()) {
        if (!isNode(child) || this.parents.has(child)) continue;
        this.parents.set(child, node);
        this.nodes.push(child);
      }
    }
  }

  parentOf(node: AnyNode): AnyNode | undefined {
    return this.parents.get(node);
  }

  /** The ancestors of `node`, nearest first, each with the child that leads to it. */
  *ancestry(node: AnyNode): Generator<[parent: AnyNode, child: AnyNode]> {
    for (let parent; (parent = this.parents.get(node)); node = parent) yield [parent, node];
  }

  /** Skips wrappers that pass a value on, as in `(0, module.f)` and `a?.b`. */
  outermost(node: AnyNode): AnyNode {
    for (const [parent, child] of this.ancestry(node)) {
      const isLast = parent.type === 'SequenceExpression' && parent.expressions.at(-1) === child;
      if (!isLast && parent.type !== 'ChainExpression') return child;
    }
    return node;
  }

  /** What gives `this` its meaning at `node`. Undefined if that is outside the function. */
  receiverOwner(node: AnyNode): AnyNode | undefined {
    for (const [parent, child] of this.ancestry(node)) {
      if (parent.type === 'PropertyDefinition' && parent.value === child) return parent;
      if (/^(Function(Expression|Declaration)|StaticBlock)$/.test(parent.type)) return parent;
    }
    return undefined;
  }

  /** The name of the method that holds `node`, if the root is a class. Its constructor is none. */
  methodAround(node: AnyNode): string | undefined {
    for (const [parent] of this.ancestry(node)) {
      if (parent.type !== 'MethodDefinition' || this.parents.get(parent) !== this.root.body)
        continue;
      if (parent.kind === 'constructor') return undefined;
      return !parent.computed && 'name' in parent.key ? parent.key.name : '';
    }
    return undefined;
  }

  textOf(node: AnyNode): string {
    return this.text.slice(node.start, node.end);
  }
}

export function parseFunction(source: string): Tree | undefined {
  for (const strict of ['"use strict";', '']) {
    for (const [before, after] of WRAPPERS) {
      // The outer function lets an arrow mention `new.target`.
      const head = `${strict}(function(){${before}`;
      const text = `${head}${source}${after}})`;
      let program;
      try {
        program = parse(text, OPTIONS);
      } catch {
        continue;
      }
      const end = head.length + source.length;
      const root = findRoot(program, head.length, end);
      if (root) return new Tree(text, head.length, end, program, root, before !== '(', !strict);
    }
  }
  return undefined;
}

function findRoot(node: AnyNode, start: number, end: number): Root | undefined {
  if (node.start >= start && /(Function|Class)Expression$/.test(node.type)) return node as Root;
  const children = Object.values(node).flat();
  const next = children.find((child) => isNode(child) && child.start < end && child.end >= end);
  return next ? findRoot(next as AnyNode, start, end) : undefined;
}

function isNode(value: unknown): value is AnyNode {
  return typeof (value as Partial<AnyNode> | null)?.type === 'string';
}

/** The key of `a.b` or `a['b']`, or undefined if it is only known when the code runs. */
export function staticKey(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  if (key.type === 'Identifier') return computed ? undefined : key.name;
  return key.type === 'Literal' && typeof key.value === 'string' ? key.value : undefined;
}

/** Whether `node` is what `parent` assigns to, counts up or deletes. */
export function isTarget(tree: Tree, node: AnyNode): boolean {
  const parent = tree.parentOf(node);
  switch (parent?.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'Property':
      return parent.value === node && tree.parentOf(parent)?.type === 'ObjectPattern';
    default:
      return false;
  }
}

/** Whether `node` is the function of a call or a tagged template. */
export function isCallee(tree: Tree, node: AnyNode): boolean {
  const parent = tree.parentOf(node);
  if (parent?.type === 'CallExpression') return parent.callee === node;
  return parent?.type === 'TaggedTemplateExpression' && parent.tag === node;
}
