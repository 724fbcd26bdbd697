import type { AnyNode } from 'acorn';
import { PROBE } from '../probe.js';
import type { Bindings } from './bindings.js';
import type { Edits } from './edits.js';
import type { Tree } from './tree.js';

/** Keeps what compilers add to a function from counting as something it captures. */
export function discountCompilerOutput(tree: Tree, edits: Edits): void {
  for (const node of tree.nodes) {
    if (node.type === 'Identifier' && node.name === PROBE) {
      const parent = tree.parentOf(node)!;
      if (parent.type !== 'MethodDefinition') edits.ignore(parent);
    } else if (node.type === 'CallExpression' && passesIdleReceiver(tree, node)) {
      if (edits.isLive(node)) edits.replace(node.arguments[0]!, 'void 0');
    }
  }
}

/** For old targets, the strings of a tagged template. */
const MAKES_TEMPLATE = /^[\w$.]*(__makeTemplateObject|_taggedTemplateLiteral|__template)\b/;
/** webpack's namespace for a CommonJS module, as in `__webpack_require__.t(lib, 2)`. */
const MAKES_NAMESPACE = /^[\w$]+\.t\(([\w$]+)(, ?\d+)?\)$/;

/** Whether a node is the assignment in `v || (v = make())`, by which a compiler keeps a constant. */
export function fillsCompilersCache(tree: Tree, node: AnyNode, bindings: Bindings): boolean {
  if (node.type !== 'AssignmentExpression' || node.left.type !== 'Identifier') return false;
  const parent = tree.parentOf(tree.outermost(node))!;
  if (parent.type !== 'LogicalExpression' || tree.textOf(parent.left) !== node.left.name)
    return false;
  const value = tree.textOf(node.right);
  return MAKES_TEMPLATE.test(value) || bindings.free.has(MAKES_NAMESPACE.exec(value)?.[1] ?? '');
}

/**
 * For old targets an async function becomes `__awaiter(this, void 0, void 0, function* () {})` or
 * `__async(this, null, function* () {})`, whether or not it uses `this`. Minifiers rename the helper.
 */
function passesIdleReceiver(tree: Tree, call: AnyNode & { type: 'CallExpression' }): boolean {
  const { 0: first, length } = call.arguments;
  const body = call.arguments.at(-1);
  if (length < 3 || length > 4 || body?.type !== 'FunctionExpression') return false;
  const isAlias = first!.type === 'Identifier' && /^_this(_\d+)?$/.test(first!.name);
  if (first!.type !== 'ThisExpression' && !isAlias) return false;
  const hasName = tree.textOf(call.callee).includes('__awaiter');
  const hasShape = /^(void 0|null|arguments|\[.*\])$/.test(tree.textOf(call.arguments[1]!));
  if (!hasName && !(hasShape && body.generator && body.params.length === 0)) {
    if (!/^(__async|__asyncGenerator)$/.test(tree.textOf(call.callee))) return false;
  }
  return tree.nodes.every((node) => {
    if (node.type !== 'ThisExpression' || node.start < body.start || node.end > body.end)
      return true;
    const parent = tree.parentOf(node)!;
    return parent.type === 'CallExpression' && tree.textOf(parent.callee).includes('__generator');
  });
}
