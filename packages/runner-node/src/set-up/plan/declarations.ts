// What a declaration says about the variables that it declares.
import type { AnyNode } from 'acorn';
import type { Variable } from 'eslint-scope';
import { declaredBy } from './exports.js';
import type { ParsedScript } from './parsed-script.js';
import { isCall, isFunction, loadedBy, unwrap, wrapsModule } from './syntax.js';

/** The specifier, if the statement does nothing but load a module. */
export function loadedIn(statement: AnyNode): string | undefined {
  if (statement.type === 'ExpressionStatement') return moduleOf(statement.expression);
  return statement.type === 'VariableDeclarator' && statement.init
    ? moduleOf(statement.init)
    : undefined;
}

function moduleOf(expression: AnyNode): string | undefined {
  const node = unwrap(expression);
  if (node.type === 'MemberExpression') return moduleOf(node.object);
  return loadedBy(isCall(node) && wrapsModule(node) ? node.arguments[0]! : node);
}

export function declaredIn(script: ParsedScript, node: AnyNode): AnyNode[] {
  return /^(VariableDeclarator|(Function|Class)Declaration)$/.test(node.type)
    ? declaredBy(script, node)
    : [];
}

/** Whether the declaration alone says what the value is, so that reading it would tell nothing new. */
export function isWrittenOut(variable: Variable): boolean {
  const [definition] = variable.defs;
  if (definition?.type === 'FunctionName' || definition?.type === 'ClassName') return true;
  const init =
    definition?.type === 'Variable' ? (definition.node.init as AnyNode | null) : undefined;
  if (!init) return false;
  if (isFunction(unwrap(init)) || init.type === 'ClassExpression') return true;
  return (
    init.type === 'Literal' ||
    (loadedIn(definition!.node as AnyNode) ?? '.json').endsWith('.json') === false
  );
}
