// The code of a step. A replay scope declares all its variables up front, so that steps can be
// added later, and a step's declarations become assignments.
import type { AnyNode } from 'acorn';
import { HOST } from '../plan.js';
import { importedName } from './aliases.js';
import type { ParsedScript } from './parsed-script.js';
import { loadedBy, nodesIn, ownNodes } from './syntax.js';

/** The text of `root`, with what belongs to its module replaced by the replay's own. */
export function textOf(script: ParsedScript, root: AnyNode): string {
  const own = new Set(ownNodes(root));
  const edits = nodesIn(root).flatMap((node): [start: number, end: number, text: string][] => {
    if (node.type === 'MetaProperty' && node.meta.name === 'import')
      return [[node.start, node.end, `${HOST}.meta`]];
    if (node.type === 'ImportExpression')
      return [[node.start, node.start + 'import'.length, `${HOST}.import`]];
    if (node.type === 'CallExpression' && loadedBy(node) !== undefined) {
      const loader = /import/.test(script.textOf(node.callee)) ? 'import' : 'require';
      return [[node.callee.start, node.callee.end, `${HOST}.${loader}`]];
    }
    // A `var` inside the statement belongs to the scope around it.
    const isHoisted = node.type === 'VariableDeclaration' && node.kind === 'var' && own.has(node);
    return isHoisted ? [[node.start, node.start + 'var'.length, '']] : [];
  });
  let [text, at] = ['', root.start];
  for (const [start, end, replacement] of edits.sort((a, b) => a[0] - b[0])) {
    text += script.file.source.slice(at, start) + replacement;
    at = end;
  }
  return text + script.file.source.slice(at, root.end);
}

/** The code for a statement, a declarator, or one specifier of an import. */
export function codeOf(script: ParsedScript, node: AnyNode): string {
  switch (node.type) {
    case 'VariableDeclarator':
      return node.init ? `(${textOf(script, node)})` : '';
    case 'FunctionDeclaration': {
      // Without a name of its own, the function's name stays the variable, which it may assign to.
      const [text, { name, start, end }] = [textOf(script, node), node.id!];
      return `${name} = ${text.slice(0, start - node.start)}${' '.repeat(name.length)}${text.slice(end - node.start)}`;
    }
    case 'ClassDeclaration':
      return `${node.id!.name} = ${textOf(script, node)}`;
    case 'ExportDefaultDeclaration':
      return `${HOST}.module.exports.default = ${textOf(script, node.declaration)}`;
    case 'ImportDeclaration':
      return `await ${importOf(script, node)}`;
    case 'ImportSpecifier':
    case 'ImportDefaultSpecifier':
    case 'ImportNamespaceSpecifier': {
      const name = importedName(node);
      const member = name === undefined ? '' : `[${JSON.stringify(name)}]`;
      return `${node.local.name} = (await ${importOf(script, script.parentOf(node)!)})${member}`;
    }
    default:
      return textOf(script, node);
  }
}

/** The call that loads what an `import` or an `export … from` names. */
export function importOf(script: ParsedScript, declaration: AnyNode): string {
  const { source, attributes } = declaration as Extract<AnyNode, { type: 'ImportDeclaration' }>;
  const options = attributes.map((each) => script.textOf(each)).join();
  return `${HOST}.import(${script.textOf(source)}, { with: { ${options} } })`;
}

/** The code that gives the module an export, whose value is that of `expression` when it is read. */
export function exportCode(name: string, expression: string): string {
  return `${HOST}.export(${JSON.stringify(name)}, () => ${expression})`;
}

/** What differs between the calling thread and a worker, whoever reads it. */
const OF_THIS_THREAD =
  /^(isMainThread|threadId|parentPort|workerData|isTTY|columns|stdin|mainModule|require\.main|import\.meta\.main|module\.parent)$/;

/** Why these nodes would mean something else on a worker, if they would. */
export function findProblem(script: ParsedScript, roots: readonly AnyNode[]): string | undefined {
  for (const root of roots) {
    for (const node of nodesIn(root, ({ type }) => !/^(Function|Class)/.test(type))) {
      const isName = node.type === 'Identifier' || node.type === 'MemberExpression';
      const text = isName || node.type === 'ThisExpression' ? script.textOf(node) : '';
      if ((text === 'this' || text === 'arguments') && script.functionAround(node))
        return `uses the \`${text}\` of its function`;
      if (OF_THIS_THREAD.test(text)) return `reads \`${text}\`, which differs on a worker`;
    }
  }
  return undefined;
}
