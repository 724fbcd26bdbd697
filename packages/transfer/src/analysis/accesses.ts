import type { AnyNode, AssignmentExpression, CallExpression, NewExpression } from 'acorn';
import { isCoverageCounter } from '../reflect.js';
import type { Bindings } from './bindings.js';
import { fillsCompilersCache } from './compilers.js';
import { howReturned, isDropped, literalsOf } from './results.js';
import { isTarget, staticKey, type Tree } from './tree.js';
import type { Access, Analysis, Place, Returned, Step } from './types.js';
import {
  feedsItself,
  followsItsRead,
  guardsItsWrite,
  isConditional,
  isInLoop,
  isLazy,
  isUsed,
  kindOfWrite,
  leavesMark,
  setsFromItself,
  storesResult,
} from './writes.js';

const INDEX: Step = { via: 'index' };

/** Methods whose result leads back to their object. */
const STEPS = new Map<Step | undefined, Step[]>([
  ['get', [{ via: 'get' }]],
  ['find', [{ via: 'find' }]],
  ['findLast', [{ via: 'find' }]],
  ['at', [{ via: 'find' }]],
  ['subarray', []],
]);

/** Lists what a function does to its free variables, its parameters and its receiver. */
export function findAccesses(
  tree: Tree,
  bindings: Bindings,
): Pick<Analysis, 'accesses' | 'returns'> & { readonly placed: ReadonlySet<AnyNode> } {
  /** The nodes of the writes and calls, less those to the result of a call, which may be anything. */
  const placed = new Set<AnyNode>();
  const accesses: Access[] = [];
  const returns: Returned[] = [];
  const calls = new Map<AnyNode, { callee?: Access; args: (Place | undefined)[] }>();
  const followed = new Set<AnyNode>();

  function access(kind: Access['kind'], place: Place, node: AnyNode, value?: AnyNode): Access {
    if (kind !== 'read' && !place.path.some(isCallStep)) placed.add(node);
    const text = tree.textOf(node).replace(/\s+/g, ' ');
    return {
      kind,
      place,
      args: calls.get(node)?.args ?? [],
      isDropped: isDropped(tree, node),
      literals:
        node.type === 'CallExpression' ? literalsOf(node.arguments) : value && literalsOf([value]),
      text: text.length > 60 ? `${text.slice(0, 59)}…` : text,
      storesResult: value !== undefined && storesResult(value, bindings),
      storesConstant: value !== undefined && !bindings.usesLocals(value),
      isLazy: isLazy(node),
      end: node.end,
      carriesOver: setsFromItself(tree, node, bindings) || leavesMark(tree, node),
      isConditional: isConditional(tree, node),
      isInLoop: isInLoop(tree, node),
      isSuper: /^super\b/.test(text),
      isInMethod: tree.methodAround(node) !== undefined,
    };
  }

  function callAt(node: CallExpression | NewExpression) {
    const call = calls.get(node) ?? { args: [] };
    calls.set(node, call);
    return call;
  }

  /** Follows the variables that `pattern` declares as other names for `place`. */
  function alias(pattern: AnyNode | null | undefined, place: Place, at: AnyNode): void {
    if (!pattern) return;
    const reads = pattern.type === 'Identifier' ? bindings.readsOf(pattern) : undefined;
    if (reads) {
      if (followed.has(pattern)) return;
      followed.add(pattern);
      for (const read of reads) climb(read, place);
    } else if (pattern.type === 'ObjectPattern') {
      for (const part of pattern.properties) {
        if (part.type === 'RestElement') accesses.push(access('read', place, at));
        else alias(part.value, extend(place, staticKey(part.key, part.computed) ?? INDEX), at);
      }
    } else if (pattern.type === 'AssignmentPattern') {
      alias(pattern.left, place, at);
    } else if (pattern.type === 'ArrayPattern') {
      for (const element of pattern.elements) alias(element, extend(place, INDEX), at);
    } else {
      accesses.push(access('read', place, at));
    }
  }

  /** Goes outwards from an expression whose value is at `place`, to see what is done with it. */
  function climb(inner: AnyNode, place: Place): void {
    const node = tree.outermost(inner);
    const parent = tree.parentOf(node)!;
    if (parent.type === 'MemberExpression' && parent.object === node) {
      return climb(parent, extend(place, staticKey(parent.property, parent.computed) ?? INDEX));
    }
    const how = howReturned(tree, node);
    if (how) returns.push({ place, how });
    if (isTarget(tree, node)) {
      // Every thread makes the same constant, so nothing is lost.
      if (fillsCompilersCache(tree, parent, bindings)) return void placed.add(parent);
      const value = parent.type === 'AssignmentExpression' ? parent.right : undefined;
      const write = access(kindOfWrite(tree, node), place, parent, value);
      accesses.push({ ...write, carriesOver: write.carriesOver || followsItsRead(tree, node) });
      if (isUsed(tree, parent)) accesses.push(access('read', place, node));
    } else if (parent.type === 'CallExpression' || parent.type === 'NewExpression') {
      if (parent.callee === node) return callTo(parent, place);
      if (isIterated(tree, parent, /^Object\.(values|entries)$/)) climb(parent, place);
      callAt(parent).args[parent.arguments.indexOf(node as never)] = place;
    } else if (parent.type === 'VariableDeclarator' && parent.init === node) {
      alias(parent.id, place, node);
    } else if (parent.type === 'AssignmentPattern') {
      alias(parent.left, place, node);
    } else if (parent.type === 'AssignmentExpression' && isNewName(parent)) {
      // Compilers write `a?.b` and default parameters this way.
      followed.add(parent);
      for (const read of bindings.readsAfter(parent.left)!) climb(read, place);
      if (tree.parentOf(parent)!.type !== 'ExpressionStatement') climb(parent, place);
    } else if (parent.type === 'ForOfStatement' && parent.left.type === 'VariableDeclaration') {
      alias(parent.left.declarations[0]!.id, extend(place, INDEX), node);
    } else if (isBranch(parent, node) && leadsOn(tree, parent)) {
      climb(parent, place);
    } else if (!feedsItself(tree, node)) {
      accesses.push(access(guardsItsWrite(tree, node) ? 'test' : 'read', place, node));
    }
  }

  function isNewName(node: AssignmentExpression): boolean {
    return node.operator === '=' && !followed.has(node) && !!bindings.readsAfter(node.left);
  }

  function callTo(node: CallExpression | NewExpression, place: Place): void {
    const method = place.path.at(-1);
    const holder = { root: place.root, path: place.path.slice(0, -1) };
    const steps = node.type === 'CallExpression' ? STEPS.get(method) : undefined;
    if (place.root !== 'Object' && isIterated(tree, node, /\.(values|entries|slice|filter)$/))
      climb(node, holder);
    if (steps) climb(node, steps.reduce(extend, holder));
    if (steps && (method === 'get' || method === 'subarray')) return;
    const [first, second] = node.arguments;
    if ((method === 'forEach' || method === 'map') && first && 'params' in first) {
      alias(first.params[0], extend(holder, INDEX), node);
    }
    const call = callAt(node);
    call.callee = access(node.type === 'NewExpression' ? 'new' : 'call', place, node, second);
    accesses.push(call.callee);
    if (steps || node.type !== 'CallExpression' || place.path.some(isCallStep)) return;
    // The results of `Object`'s functions are followed from their arguments.
    if (place.root === 'Object' || isCoverageCounter(place.root)) return;
    const result = extend(place, { via: 'call', args: call.args });
    const how = howReturned(tree, node);
    if (how) returns.push({ place: result, how });
    if (leadsOn(tree, tree.outermost(node))) climb(node, result);
  }

  for (const [name, mentions] of bindings.free) {
    for (const node of name === 'import' ? [] : mentions) climb(node, { root: name, path: [] });
  }
  for (const node of bindings.receiver) climb(node, { root: null, path: [] });
  if ('params' in tree.root) {
    for (const node of tree.nodes) {
      if (node.type !== 'Super' || tree.receiverOwner(node) !== tree.root) continue;
      climb(node, { root: null, path: [] });
    }
    tree.root.params.forEach((param, root) => alias(param, { root, path: [] }, param));
  }
  // What a function that cannot be identified does with its arguments is taken to be reading.
  for (const [node, { callee, args }] of calls) {
    if (!callee) args.forEach((place) => accesses.push(access('read', place!, node)));
  }
  return { accesses: accesses.sort((a, b) => a.end - b.end), returns, placed };
}

/** Whether `parent` may give the value of `node`, as `a ? node : b` and `node ?? b` may. */
function isBranch(parent: AnyNode, node: AnyNode): boolean {
  if (parent.type === 'ConditionalExpression') return parent.test !== node;
  return parent.type === 'LogicalExpression' && parent.operator !== '&&';
}

/** Whether something inside the value of `node` is reached next, at once or through a variable. */
function leadsOn(tree: Tree, node: AnyNode): boolean {
  const parent = tree.parentOf(node)!;
  if (parent.type === 'MemberExpression') return parent.object === node;
  return parent.type === 'VariableDeclarator' || (isBranch(parent, node) && leadsOn(tree, parent));
}

/** Whether a loop goes straight over the result of a call, and so over the elements it was given. */
function isIterated(tree: Tree, call: CallExpression | NewExpression, callee: RegExp): boolean {
  const parent = tree.parentOf(call)!;
  const isForEach =
    parent.type === 'MemberExpression' && staticKey(parent.property, parent.computed) === 'forEach';
  return (parent.type === 'ForOfStatement' || isForEach) && callee.test(tree.textOf(call.callee));
}

const isCallStep = (step: Step): boolean => typeof step !== 'string' && step.via === 'call';

function extend({ root, path }: Place, step: Step): Place {
  return { root, path: [...path, step] };
}
