import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../docs/markdown.js';

/** A function, class, constant or method that users can reach, with its TSDoc. */
export interface Member {
  name: string;
  summary: string;
  /** As JavaScript. */
  examples: string[];
}

const withoutTypes = (code: string) => ts.transpile(code, { target: ts.ScriptTarget.ESNext });

function describe(name: string, node: ts.Node): Member {
  const doc = ts.getJSDocCommentsAndTags(node).find(ts.isJSDoc);
  const examples = doc?.tags?.filter(({ tagName }) => tagName.text === 'example') ?? [];
  return {
    name,
    summary: ts.getTextOfJSDocComment(doc?.comment) ?? '',
    examples: examples.map(({ comment }) => withoutTypes(ts.getTextOfJSDocComment(comment))),
  };
}

function* membersOf(statement: ts.Statement): Generator<Member> {
  if (ts.isVariableStatement(statement)) {
    const [declaration] = statement.declarationList.declarations;
    yield describe(declaration.name.getText(), declaration);
  } else if (ts.isFunctionDeclaration(statement)) {
    yield describe(statement.name.text, statement);
  } else if (ts.isClassDeclaration(statement) || ts.isInterfaceDeclaration(statement)) {
    const owner = statement.name.text;
    const isExported = ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Export;
    if (isExported && ts.isClassDeclaration(statement)) yield describe(owner, statement);
    if (!isExported && ts.isInterfaceDeclaration(statement)) return;
    for (const member of statement.members) {
      if (ts.isMethodDeclaration(member) || ts.isMethodSignature(member)) {
        yield describe(`${owner}.${member.name.getText()}`, member);
      }
    }
  }
}

/** Reads one of the rolled-up declaration files in dist/. */
export function declarations(file: string) {
  const path = join(root, 'dist', file);
  const source = ts.createSourceFile(path, ts.sys.readFile(path), ts.ScriptTarget.Latest, true);
  const isValue = (node: ts.Statement) =>
    !ts.isInterfaceDeclaration(node) &&
    !ts.isTypeAliasDeclaration(node) &&
    ts.canHaveModifiers(node) &&
    ts.getModifiers(node)?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
  const values = source.statements.filter(isValue).map((node) => [...membersOf(node)][0].name);
  // An overload without a comment is shown with that of the one before it.
  const members = source.statements
    .flatMap((statement) => [...membersOf(statement)])
    .filter(({ name, summary }, index, all) => summary || all[index - 1]?.name !== name);
  return { values: [...new Set(values)], members };
}
