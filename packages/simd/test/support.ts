import { parseExpressionAt } from 'acorn';
import { Compiler } from '@pariter/simd';

/** Reads closures whose variables are all in `variables`. */
export function readerOf(variables) {
  const trees = new Map();
  return {
    syntaxOf(fn) {
      if (String(fn).includes('[native code]')) return undefined;
      if (!trees.has(fn))
        trees.set(fn, parseExpressionAt(String(fn), 0, { ecmaVersion: 'latest' }));
      return trees.get(fn);
    },
    variableOf: (_fn, name) => (name in variables ? { value: variables[name] } : undefined),
    memberOf: (object, key) => (key in object ? { value: object[key] } : undefined),
  };
}

/** Compiles the sum of a range under one callback, which is given as text. */
export function compiled(text, variables = {}, compiler = new Compiler()) {
  const stages = [{ kind: 'map', fn: (0, eval)(`(${text})`), takesIndex: false }];
  const pipeline = { source: { start: 0, step: 1 }, positions: 1000, stages, terminal: 'sum' };
  return compiler.compile(pipeline, readerOf(variables));
}
