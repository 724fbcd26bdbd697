import { PROBE } from '@pariter/transfer';
import type { Scope } from 'eslint-scope';
import type { Class, Function as FunctionNode, Node, Program } from 'estree';
import { parseOutput } from './parse.js';

/** Text to add before the character at an offset. */
export interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** What a bundler knows about its output that the text does not say. */
export interface Surroundings {
  /** Whether the function that starts at this offset belongs to a module that is left alone. */
  isExcluded?(offset: number): boolean;
  /** Variables that a wrapper, added later, will declare around the code. */
  readonly wrapperVariables?: readonly string[];
}

/** Looking up a global that does not exist is slow in a browser, and every call would. */
const DECLARE_PROBE = `globalThis.${PROBE}||=0;`;

/** The edits that make each function and class in `code` able to report what it captures. */
export function probeInsertions(code: string, surroundings: Surroundings = {}): Insertion[] {
  const { program, scopes } = parseOutput(code);
  const captures = new Map<Scope, string[]>();
  for (const scope of scopes) {
    if (!takesProbe(scope, program) || surroundings.isExcluded?.(startOf(scope.block))) continue;
    const names = capturedNames(scope, surroundings.wrapperVariables ?? []);
    if (names.length === 0) continue;
    captures.set(scope, names);
    // Reading a closure calls it if its text has a probe, so that probe must be its own.
    for (let outer = scope.upper; outer && !captures.has(outer); outer = outer.upper) {
      if (!takesProbe(outer, program)) continue;
      captures.set(outer, capturedNames(outer, surroundings.wrapperVariables ?? []));
    }
  }
  if (captures.size === 0) return [];

  return [
    firstStatement(program.body, startOfCode(code), DECLARE_PROBE),
    ...[...captures].map(([{ block }, names]) => placeProbe(block as FunctionNode | Class, names)),
  ];
}

function takesProbe(scope: Scope, program: Program): boolean {
  if (scope.block === program) return false;
  if (scope.type !== 'function' && scope.type !== 'class') return false;
  // asm.js is compiled ahead of time only if nothing is added to it.
  for (let inner: Scope | null = scope; inner; inner = inner.upper) {
    if (inner.type === 'function' && hasDirective(inner.block, 'use asm')) return false;
  }
  return true;
}

function hasDirective(node: Node, directive: string): boolean {
  const { body } = node as FunctionNode;
  const first = body.type === 'BlockStatement' ? body.body[0] : undefined;
  return first !== undefined && 'directive' in first && first.directive === directive;
}

function capturedNames(scope: Scope, wrapperVariables: readonly string[]): string[] {
  const names = new Set<string>();
  for (const { identifier, resolved } of scope.through) {
    const { name } = identifier;
    const isOwnName = resolved?.scope.block === scope.block;
    // A parameter's default can name a variable that the body, and so the probe, cannot see.
    if (isOwnName || scope.set.has(name) || name === 'arguments') continue;
    if (resolved || wrapperVariables.includes(name)) names.add(name);
  }
  return [...names];
}

function placeProbe({ body }: FunctionNode | Class, names: readonly string[]): Insertion {
  const isReading = `typeof ${PROBE}=="function"`;
  const report = `${PROBE}(()=>[${names.join()}])`;
  const start = startOf(body);
  switch (body.type) {
    case 'ClassBody':
      return { at: start + 1, text: `static ${PROBE}(){${isReading}&&${report}}` };
    case 'BlockStatement':
      return firstStatement(body.body, start + 1, `${isReading}&&${report};`);
    default:
      // Whatever can be an arrow's body can follow the colon, so nothing needs closing.
      return { at: start, text: `${isReading}?${report}:` };
  }
}

/** Directives such as "use strict" count only while they come first. */
function firstStatement(body: readonly Node[], start: number, text: string): Insertion {
  const directive = body.findLast((statement) => 'directive' in statement);
  return directive ? { at: endOf(directive), text: `;${text}` } : { at: start, text };
}

const startOfCode = (code: string): number => (code.startsWith('#!') ? code.indexOf('\n') + 1 : 0);
const startOf = (node: Node): number => node.range![0];
const endOf = (node: Node): number => node.range![1];
