// Whether and when a function's own text runs a piece of itself.
import type { AnyNode } from 'acorn';
import type { ParsedScript } from './parsed-script.js';
import type { Located } from './scripts.js';
import type { AnyFunctionNode } from './syntax.js';
import {
  awaits,
  calledName,
  contains,
  isCall,
  isFunction,
  ITERATES,
  mayLeave,
  nodesIn,
  ownNodes,
  unwrap,
} from './syntax.js';

/** Whether a variable around the function, which is assigned to, decides if `node` runs. */
export function isGuarded({ script, node: fn }: Located, node: AnyNode): boolean {
  const isFlag = (part: AnyNode): boolean => {
    const variable = script.variableOf(part.type === 'MemberExpression' ? part.object : part);
    if (!variable || contains(fn, variable.identifiers[0]!.range![0])) return false;
    if (part.type !== 'Identifier') return script.textOf(fn).includes(`${script.textOf(part)} =`);
    return variable.references.some((each) => each.isWrite() && !each.init);
  };
  return ownNodes((fn as AnyFunctionNode).body ?? fn).some((other) => {
    const isLazy = other.type === 'AssignmentExpression' && /^(\?\?|\|\|)=$/.test(other.operator);
    const test =
      isLazy || other.type === 'LogicalExpression'
        ? other.left
        : other.type === 'IfStatement' && other.test;
    return test && test.end <= node.start && ownNodes(test).some(isFlag);
  });
}

/** The statement around `node`, if every call of the function runs it, and it needs nothing of that call. */
export function freeStatementAround(
  { script, node: fn }: Located,
  node: AnyNode,
): AnyNode | undefined {
  const body =
    isFunction(fn) && !fn.async && !fn.generator && fn.body.type === 'BlockStatement'
      ? fn.body.body
      : [];
  const at = body.findIndex((statement) => contains(statement, node.start));
  const statement = body[at];
  if (statement?.type !== 'ExpressionStatement' || body.slice(0, at).some(mayLeave))
    return undefined;
  const isOfCall = (part: AnyNode): boolean => {
    const declared = script.variableOf(part)?.identifiers[0]?.range![0] ?? -1;
    return (
      part.type === 'ThisExpression' || (contains(fn, declared) && !contains(statement, declared))
    );
  };
  return nodesIn(statement).some(isOfCall) ? undefined : statement;
}

/** Whether a call runs `fn` before it returns. */
export function callsAtOnce(call: AnyNode, fn: AnyNode): boolean {
  if (!isCall(call)) return false;
  return (
    unwrap(call.callee) === fn ||
    (ITERATES.test(calledName(call)) && !contains(call.callee, fn.start))
  );
}

/** Whether `node` comes after an `await` of `fn`, and the call does not wait for that. */
export function mayBePending(
  script: ParsedScript,
  fn: AnyFunctionNode,
  node: AnyNode,
  call: AnyNode,
): boolean {
  if (fn.generator) return true;
  if (!fn.async) return false;
  const statements = fn.body.type === 'BlockStatement' ? fn.body.body : [fn.body];
  if (!statements.some((statement) => statement.start <= node.start && awaits(statement)))
    return false;
  for (const [parent] of script.ancestry(call)) {
    if (parent.type === 'AwaitExpression' || (isCall(parent) && calledName(parent) === 'then'))
      return false;
    if (/Statement$|Declarat|Function/.test(parent.type)) break;
  }
  return true;
}
