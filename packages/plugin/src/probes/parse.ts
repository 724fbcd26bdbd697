import { parse, type Options } from 'acorn';
import { analyze, type Scope } from 'eslint-scope';
import type { Node, Program } from 'estree';

/** A bundler's output, parsed. */
export interface ParsedOutput {
  readonly program: Program;
  readonly scopes: readonly Scope[];
}

const lenient: Options = {
  ecmaVersion: 'latest',
  ranges: true,
  allowReturnOutsideFunction: true,
  allowImportExportEverywhere: true,
};

/** Parses a module or a script, and resolves its variables. */
export function parseOutput(code: string): ParsedOutput {
  const program = parseEither(code);
  const { scopes } = analyze(program, {
    ecmaVersion: 2025,
    // A script's top-level variables are captures too, and this resolves them like any others.
    sourceType: program.sourceType === 'module' ? 'module' : 'commonjs',
    ignoreEval: true,
    optimistic: true,
    fallback: 'iteration',
  });
  return { program, scopes };
}

function parseEither(code: string): Program {
  try {
    return parse(code, { ...lenient, sourceType: 'module' }) as unknown as Program;
  } catch {
    const script: Options = { ...lenient, sourceType: 'script', allowAwaitOutsideFunction: true };
    return parse(code, script) as unknown as Program;
  }
}

export const startOf = (node: Node): number => node.range![0];
export const endOf = (node: Node): number => node.range![1];
