import { PROBE } from '@pariter/transfer';
import type { Scope } from 'eslint-scope';
import type { Class, Function as FunctionNode, Node, Program } from 'estree';
import { capturesOf } from './captures.js';
import { endOf, parseOutput, startOf } from './parse.js';

/** Text to add before the character at an offset. */
export interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** What a bundler knows about its output that the text does not say. */
export interface ProbeOptions {
  /** Whether the function that starts at this offset belongs to a module that is left alone. */
  isExcluded?(offset: number): boolean;
  /** Variables that a wrapper, added later, will declare around the code. */
  readonly wrapperVariables?: readonly string[];
}

/** Looking up a global that does not exist is slow in a browser, and every call would. */
const DECLARE_PROBE = `globalThis.${PROBE}||=0;`;

/** The edits that make each function and class in `code` able to report what it captures. */
export function probeInsertions(code: string, options: ProbeOptions = {}): Insertion[] {
  const { isExcluded, wrapperVariables = [] } = options;
  const { program, scopes } = parseOutput(code);
  const captured = (scope: Scope) => capturesOf(scope, wrapperVariables, code.length);
  const probes = new Map<Scope, string>();
  for (const scope of scopes) {
    if (!takesProbe(scope, program) || isExcluded?.(startOf(scope.block))) continue;
    const { lists, needsProbe } = captured(scope);
    if (!needsProbe) continue;
    probes.set(scope, lists);
    // Reading a closure calls it if its text has a probe, so the first to run must be its own.
    for (let outer = scope.upper; outer && !probes.has(outer); outer = outer.upper) {
      if (takesProbe(outer, program)) probes.set(outer, captured(outer).lists);
    }
  }
  if (probes.size === 0) return [];

  return [
    firstStatement(program.body, startOfCode(code), DECLARE_PROBE),
    ...[...probes].map(([{ block }, lists]) => placeProbe(block as FunctionNode | Class, lists)),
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

function placeProbe({ body }: FunctionNode | Class, lists: string): Insertion {
  const isReading = `typeof ${PROBE}=="function"`;
  const report = `${PROBE}(${lists})`;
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
