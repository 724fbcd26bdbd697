import type { AnyNode, Identifier, Literal } from 'acorn';
import type { ParsedScript } from './parsed-script.js';
import { isCall, isFunction, keyOf, nodesIn, ownNodes } from './syntax.js';

/** One thing that a script exports, in either module system. */
export interface ScriptExport {
  /** Undefined for `export *`, and for a value that is the whole of `module.exports`. */
  readonly name: string | undefined;
  readonly statement: AnyNode;
  /** The expression, or the declared name. */
  readonly value?: AnyNode | undefined;
  /** For a re-export: the specifier, and the name there. */
  readonly from?: string | undefined;
  readonly imported?: string | undefined;
}

export const exportsOf = (script: ParsedScript): ScriptExport[] => script.once(findExports);

function findExports(script: ParsedScript): ScriptExport[] {
  const read = script.file.isModule ? declaredExports : assignedExports;
  return script.top.body.flatMap((statement) =>
    read(script, statement).map((each) => ({ ...each, statement })),
  );
}

type Found = Omit<ScriptExport, 'statement'>;

const nameOf = (node: Identifier | Literal): string =>
  node.type === 'Identifier' ? node.name : String(node.value);

function declaredExports(script: ParsedScript, statement: AnyNode): Found[] {
  if (statement.type === 'ExportAllDeclaration') {
    const { exported, source } = statement;
    return [{ name: exported ? nameOf(exported) : undefined, from: String(source.value) }];
  }
  if (statement.type === 'ExportDefaultDeclaration') {
    const { declaration } = statement;
    const isNamed = /Declaration$/.test(declaration.type) && 'id' in declaration && declaration.id;
    return [{ name: 'default', value: isNamed || declaration }];
  }
  if (statement.type !== 'ExportNamedDeclaration') return [];
  const { declaration, specifiers, source } = statement;
  if (declaration)
    return declaredBy(script, declaration).map((value) => ({ name: value.name, value }));
  return specifiers.map(({ exported, local }) =>
    source
      ? { name: nameOf(exported), from: String(source.value), imported: nameOf(local) }
      : { name: nameOf(exported), value: local },
  );
}

/** The identifiers that a declaration, or one declarator of it, declares. */
export function declaredBy(script: ParsedScript, declaration: AnyNode): Identifier[] {
  if (declaration.type === 'VariableDeclaration') {
    return declaration.declarations.flatMap((declarator) => declaredBy(script, declarator));
  }
  const pattern = 'id' in declaration ? declaration.id : undefined;
  return (pattern ? ownNodes(pattern) : []).filter(
    (node): node is Identifier =>
      node.type === 'Identifier' && script.variableOf(node)?.identifiers.includes(node) === true,
  );
}

const EXPORTS = /^(module\.exports|exports|__vite_ssr_exports__|\w+_exports)$/;

/** Reads `exports.a = …` and `module.exports = …`, and the getters that compilers write instead. */
function assignedExports(script: ParsedScript, statement: AnyNode): Found[] {
  const isExports = (node: AnyNode | undefined) => !!node && EXPORTS.test(script.textOf(node));
  const members = (object: AnyNode, read: (value: AnyNode) => AnyNode | undefined): Found[] =>
    (object.type === 'ObjectExpression' ? object.properties : []).flatMap((property) =>
      property.type === 'Property' ? { name: keyOf(property), value: read(property.value) } : [],
    );
  return ownNodes(statement).flatMap((node): Found[] => {
    if (node.type === 'AssignmentExpression') {
      const { left, right } = node;
      if (isExports(left))
        return [{ name: undefined, value: right }, ...members(right, (value) => value)];
      const isMember = left.type === 'MemberExpression' && isExports(left.object);
      return isMember ? [{ name: keyOf(left), value: right }] : [];
    }
    if (!isCall(node) || !isExports(node.arguments[0])) return [];
    const [, second, third] = node.arguments;
    if (second?.type === 'Literal' && third)
      return [{ name: String(second.value), value: returnedIn(third) }];
    return second ? members(second, (value) => returnedIn(value) ?? value) : [];
  });
}

function returnedIn(getter: AnyNode): AnyNode | undefined {
  for (const node of nodesIn(getter)) {
    if (node.type === 'ReturnStatement') return node.argument ?? undefined;
    if (isFunction(node) && node.expression) return node.body;
  }
  return undefined;
}
