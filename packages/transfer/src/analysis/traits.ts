import type { AnyNode } from 'acorn';
import type { Bindings } from './bindings.js';
import type { Edits } from './edits.js';
import { type Tree } from './tree.js';
import type { FreeVariable } from './types.js';

const MAY_TAKE_LONG =
  /^(For|While|DoWhile|New|Await|Yield|Tagged|Import|Spread|Rest|Class|Function|Arrow)/;
const QUICK_CALLEE = /^(Math\.\w+|Number(\.is\w+)?|Boolean|isNaN|isFinite|Array\.isArray)$/;

export function isTrivial(tree: Tree, edits: Edits): boolean {
  if (!('params' in tree.root) || tree.root.async || tree.root.generator) return false;
  return tree.nodes.every((node) => {
    if (node === tree.root || !edits.isLive(node)) return true;
    if (node.type === 'CallExpression') return QUICK_CALLEE.test(tree.textOf(node.callee));
    return !MAY_TAKE_LONG.test(node.type);
  });
}

export function isConfined({ root, nodes }: Tree): boolean {
  if (!('params' in root) || root.async || root.generator) return false;
  return nodes.every((node) => node === root || !/Function|^Class|^This/.test(node.type));
}

export function isProcedure({ root, nodes }: Tree): boolean {
  if (!('params' in root)) return false;
  if (root.body.type !== 'BlockStatement') {
    return /^(Assignment|Update)Expression$/.test(root.body.type);
  }
  return !nodes.some(
    (node) =>
      /^(Throw|Yield)/.test(node.type) || (node.type === 'ReturnStatement' && node.argument),
  );
}

/** Finds syntax that is tied to the class, object or scope around the function. */
export function findContextBoundSyntax(
  tree: Tree,
  bindings: Bindings,
  edits: Edits,
): string | undefined {
  if (bindings.free.get('eval')?.some((node) => isCalled(tree, node))) return 'eval()';
  for (const node of tree.nodes) {
    if (node.type === 'Super' && edits.isLive(node)) {
      if ((tree.receiverOwner(node) ?? tree.root) === tree.root) return 'super';
    } else if (node.type === 'MetaProperty' && node.meta.name === 'new') {
      if (tree.receiverOwner(node) === undefined) return 'new.target';
    }
  }
  return undefined;
}

function isCalled(tree: Tree, node: AnyNode): boolean {
  const parent = tree.parentOf(node)!;
  return parent.type === 'CallExpression' && parent.callee === node;
}

/** Also under the names that bundlers and test runners give them. */
const LOADER = /import_*$|require$/;
const NAMES_NO_PACKAGE = /^(node:|\.\.?\/(?!.*node_modules))/;

export function mayLoadPackage(tree: Tree, variables: readonly FreeVariable[]): boolean {
  const loaders = variables.map(({ name }) => name).filter((name) => LOADER.test(name));
  const isPlain = (specifier: AnyNode | undefined): boolean =>
    specifier?.type === 'Literal' && NAMES_NO_PACKAGE.test(String(specifier.value));
  return tree.nodes.some((node) => {
    if (node.type === 'ImportExpression') return !isPlain(node.source);
    if (node.type !== 'Identifier' || !loaders.includes(node.name)) return false;
    const call = tree.parentOf(node)!;
    return !(call.type === 'CallExpression' && call.callee === node && isPlain(call.arguments[0]));
  });
}

export function findMentions(tree: Tree): Set<string> {
  const mentions = new Set<string>();
  for (const node of tree.nodes) {
    if (node.type === 'MemberExpression' && 'name' in node.property && !node.computed) {
      mentions.add(node.property.name);
    } else if (node.type === 'Literal' && typeof node.value === 'string') {
      mentions.add(node.value);
    } else if (node.type === 'Property' && 'name' in node.key) {
      mentions.add(node.key.name);
    }
  }
  return mentions;
}
