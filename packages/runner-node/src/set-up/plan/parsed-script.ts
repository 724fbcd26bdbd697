import { type AnyNode, type BlockStatement, parse, type Program } from 'acorn';
import { analyze, type Scope, type Variable } from 'eslint-scope';
import type { AppScript, ScriptSource } from './application.js';
import { childrenOf, contains, innerOf, isFunction, unwrap } from './syntax.js';

/** A list of statements. */
export type Block = Program | BlockStatement;

export const isBlock = (node: AnyNode): node is Block =>
  node.type === 'Program' || node.type === 'BlockStatement';

/** A script's syntax tree, and what its identifiers mean. */
export class ParsedScript {
  readonly nodes: AnyNode[];
  /** The module's own statements, inside the function that a test runner may have put around them. */
  readonly top: Block;
  readonly #parents = new Map<AnyNode, AnyNode>();
  readonly #variables = new Map<unknown, Variable>();
  readonly #scopes: Scope[];
  readonly #lineStarts: number[];
  readonly #facts = new Map<object, unknown>();

  constructor(
    public file: AppScript,
    program: Program,
  ) {
    this.nodes = [program];
    for (const node of this.nodes) {
      for (const child of childrenOf(node)) {
        this.nodes.push(child);
        this.#parents.set(child, node);
      }
    }
    this.top = topOf(program);
    this.#lineStarts = [
      0,
      ...[...file.source.matchAll(/\r\n?|[\n\u2028\u2029]/g)].map((m) => m.index + m[0].length),
    ];
    this.#scopes = analyze(program as never, {
      ecmaVersion: 2026,
      sourceType: file.isModule ? 'module' : 'commonjs',
      ignoreEval: true,
      fallback: 'iteration',
    }).scopes;
    for (const scope of this.#scopes) {
      (scope as OwnedScope).script = this;
      for (const { identifier, resolved } of scope.references) {
        if (resolved) this.#variables.set(identifier, resolved);
      }
      // A class's name is declared twice, and the outer variable stands for both.
      for (const variable of scope.type === 'class' ? [] : scope.variables) {
        for (const identifier of variable.identifiers) this.#variables.set(identifier, variable);
      }
    }
  }

  /** What `find` gives for this script, found once. In a `WeakMap` it would hold the tree until a full collection. */
  once<T>(find: (script: ParsedScript) => T): T {
    if (!this.#facts.has(find)) this.#facts.set(find, find(this));
    return this.#facts.get(find) as T;
  }

  /** Undefined for a global, and for what the module system provides. */
  variableOf(identifier: AnyNode): Variable | undefined {
    const variable = this.#variables.get(identifier);
    if (!variable || variable.defs.length === 0) return undefined;
    if (variable.scope.type === 'class') return this.#variables.get(variable.identifiers[0]);
    const isOfWrapper =
      variable.defs[0]!.type === 'Parameter' && this.blockOf(variable) === this.top;
    return isOfWrapper ? undefined : variable;
  }

  /** The function or class that an identifier is declared as. */
  definitionOf(identifier: AnyNode): AnyNode | undefined {
    const [definition] = this.variableOf(identifier)?.defs ?? [];
    const declared =
      definition?.type === 'Parameter' ? undefined : (definition?.node as AnyNode | undefined);
    const node =
      declared?.type === 'VariableDeclarator' ? declared.init && unwrap(declared.init) : declared;
    return node && /Function|^Class/.test(node.type) ? node : undefined;
  }

  /** The variable that `name` means at an offset. */
  variableAt(offset: number, name: string): Variable | undefined {
    const scopes = this.#scopes.filter(({ block }) => contains(block as AnyNode, offset));
    const variable = scopes.findLast(({ set }) => set.has(name))?.set.get(name);
    return variable?.identifiers[0] && this.variableOf(variable.identifiers[0] as AnyNode);
  }

  /** The block whose statements see the variable. */
  blockOf({ scope }: Variable): AnyNode {
    const block = scope.block as AnyNode;
    if (contains(block, this.top.start) && block.end >= this.top.end) return this.top;
    return 'body' in block && !isBlock(block) && !Array.isArray(block.body) ? block.body! : block;
  }

  /** The names of the variables whose block this is. */
  namesIn(block: AnyNode): string[] {
    const scopes = this.#scopes.filter(
      ({ type }) => !/^(class|function-expression-name)$/.test(type),
    );
    const variables = scopes.flatMap(({ variables }) => variables);
    const own = variables.filter((variable) => this.variableOf(variable.identifiers[0] as AnyNode));
    return own.filter((variable) => this.blockOf(variable) === block).map(({ name }) => name);
  }

  parentOf(node: AnyNode): AnyNode | undefined {
    return node === this.top ? undefined : this.#parents.get(node);
  }

  /** The ancestors of `node` up to `top`, nearest first, each with the child that leads to it. */
  *ancestry(node: AnyNode): Generator<[parent: AnyNode, child: AnyNode]> {
    for (let parent; (parent = this.parentOf(node)); node = parent) yield [parent, node];
  }

  /** `node` with the wrappers that pass its value on. */
  outermost(node: AnyNode): AnyNode {
    for (const [parent, child] of this.ancestry(node)) if (innerOf(parent) !== child) return child;
    return node;
  }

  /** The function that holds `node`. Undefined at the top level. */
  functionAround(node: AnyNode): AnyNode | undefined {
    for (const [parent] of this.ancestry(node)) if (isFunction(parent)) return parent;
    return undefined;
  }

  /** The innermost node at an offset. */
  nodeAt(offset: number): AnyNode {
    let node: AnyNode = this.top;
    for (let child; (child = childrenOf(node).find((each) => contains(each, offset)));)
      node = child;
    return node;
  }

  /** Lines and columns start at 0. */
  offsetOf(line: number, column: number): number {
    return (this.#lineStarts[line] ?? 0) + column;
  }

  lineOf({ start }: AnyNode): number {
    return this.#lineStarts.findLastIndex((offset) => offset <= start);
  }

  textOf({ start, end }: AnyNode): string {
    return this.file.source.slice(start, end);
  }
}

type OwnedScope = Scope & { script: ParsedScript };

export const scriptOf = ({ scope }: Variable): ParsedScript => (scope as OwnedScope).script;

function topOf(program: Program): Block {
  const statements = program.body.filter((statement) => !('directive' in statement));
  const [only] = statements;
  if (statements.length !== 1 || only?.type !== 'ExpressionStatement') return program;
  const { expression } = only;
  const [property] = expression.type === 'ObjectExpression' ? expression.properties : [];
  const wrapper = property?.type === 'Property' ? property.value : expression;
  if (!isFunction(wrapper) || wrapper.body.type !== 'BlockStatement') return program;
  const [inner, ...rest] = wrapper.body.body;
  return inner?.type === 'BlockStatement' && rest.length === 0 ? inner : wrapper.body;
}

const parsed = new Map<
  string,
  { source: ScriptSource['source']; script: ParsedScript | undefined }
>();

export const isParsed = ({ url, source }: AppScript): boolean => parsed.get(url)?.source === source;

/** Lets go of a script's tree, which is over a hundred times as large as its text. */
export const forgetScript = ({ url }: AppScript): void => void parsed.delete(url);

/** Parses a script once. Gives undefined for syntax that the parser does not know. */
export function parseScript(file: AppScript): ParsedScript | undefined {
  let known = parsed.get(file.url);
  if (known?.source !== file.source) {
    let script;
    try {
      const sourceType = file.isModule ? 'module' : 'commonjs';
      script = new ParsedScript(
        file,
        parse(file.source, { ecmaVersion: 'latest', ranges: true, sourceType }),
      );
    } catch {
      // The planner then doubts all that the script imports.
    }
    parsed.set(file.url, (known = { source: file.source, script }));
  }
  // The application is listed anew as it loads more.
  if (known.script) known.script.file = file;
  return known.script;
}
