import type { Evaluate } from '@pariter/transfer';

let run: ((text: string) => unknown) | undefined;

/** Evaluates code in the realm that the application runs in, which under Jest is not the main one. */
export const evaluate: Evaluate = (expression, name) => {
  if (!run) {
    const vm = process.getBuiltinModule('node:vm');
    // `vm` comes first because it also works under --disallow-code-generation-from-strings.
    const isMain = vm.runInThisContext('globalThis') === globalThis;
    run = isMain ? (text) => vm.runInThisContext(text, 'pariter') : globalThis.eval;
  }
  return run(`(${expression}\n)\n//# sourceURL=${name.replace(/[\s'"]/g, encodeChar)}`);
};

function encodeChar(char: string): string {
  return char === "'" ? '%27' : encodeURIComponent(char);
}
