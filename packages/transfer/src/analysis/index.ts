import { tokenizer, tokTypes, type Function as FunctionSyntax } from 'acorn';
import { findAccesses } from './accesses.js';
import { findBindings } from './bindings.js';
import { findChanges } from './changes.js';
import { detachClass } from './classes.js';
import { discountCompilerOutput } from './compilers.js';
import { Edits, withoutInsertions } from './edits.js';
import {
  findMentions,
  findContextBoundSyntax,
  isConfined,
  isProcedure,
  isTrivial,
  mayLoadPackage,
} from './traits.js';
import { rewriteOuterPrivates } from './privates.js';
import { OPTIONS, parseFunction, type Tree } from './tree.js';
import type { Analysis, Parser } from './types.js';
import { describeVariables, usageOfReceiver } from './variables.js';

/** The one entry to acorn and eslint-scope. Nothing else imports it, so that it can load late. */
export const parser: Parser = { analyse, syntaxOf, endsInDeclaration };

function syntaxOf(source: string): FunctionSyntax | undefined {
  const root = parseFunction(source)?.root;
  return root && 'params' in root ? root : undefined;
}

function analyse(source: string): Analysis | undefined {
  const tree = parseFunction(withoutInsertions(source));
  if (!tree) return undefined;
  const { root } = tree;
  const edits = new Edits(tree);
  const shape = 'params' in root ? undefined : detachClass(tree, root, edits);
  if ('params' in root && tree.isMethod) {
    const keywords = `${root.async ? 'async ' : ''}function${root.generator ? '*' : ''}`;
    edits.replace({ start: tree.start, end: root.start }, keywords);
  }
  const usesOuterPrivates = rewriteOuterPrivates(tree, edits);
  discountCompilerOutput(tree, edits);
  const bindings = findBindings(tree, edits);
  // Without its name, the function finds itself as it finds any other variable.
  if (bindings.ownName) edits.replace(root.id!, ' '.repeat(bindings.ownName.length));
  const variables = describeVariables(tree, bindings, edits);
  const { accesses, returns, placed } = findAccesses(tree, bindings);
  return {
    form: formOf(tree),
    textParts: edits.textParts(),
    anchor: anchorOf(tree) - tree.start,
    variables,
    accesses,
    returns,
    changes: findChanges(tree, bindings, edits, placed),
    receiverUsage: usageOfReceiver(tree, root),
    usesOuterPrivates,
    shape,
    contextBoundSyntax: findContextBoundSyntax(tree, bindings, edits),
    usesReceiver: bindings.receiver.length > 0,
    isSloppyOnly: tree.isSloppyOnly,
    isTrivial: isTrivial(tree, edits),
    isConfined: isConfined(tree),
    isProcedure: isProcedure(tree),
    mentions: findMentions(tree),
    mayLoadPackage: mayLoadPackage(tree, variables),
  };
}

function formOf({ root, isMethod }: Tree): Analysis['form'] {
  if (isMethod) return 'method';
  if (root.type === 'ArrowFunctionExpression') return 'arrow';
  return 'params' in root ? 'function' : 'class';
}

function anchorOf({ root, text }: Tree): number {
  if (root.type === 'ArrowFunctionExpression') return root.start;
  if ('params' in root) return text.indexOf('(', root.id?.end ?? root.start);
  for (const member of root.body.body) {
    if ('kind' in member && member.kind === 'constructor') return member.value.start;
  }
  return root.start;
}

function endsInDeclaration(script: string): boolean {
  const before: string[] = [];
  try {
    for (const token of tokenizer(script, { ...OPTIONS, allowHashBang: true })) {
      const isWord = token.type === tokTypes.name;
      const text = script.slice(token.start, token.end);
      before.push(isWord && text !== 'async' && text !== 'yield' ? 'name' : token.type.label);
      if (text === 'async') before.pop();
    }
  } catch {
    return false;
  }
  const previous = before[before.lastIndexOf('function') - 1];
  // After a complete statement or expression, only a declaration can follow.
  return previous === undefined || /^([;{})\]`]|export|default|name|string|num)$/.test(previous);
}
