import type { Evaluate } from '@pariter/transfer';

let main: typeof globalThis | undefined;

/** The global object of Node's own code, and of the inspector. Under Jest it is not `globalThis`. */
export const mainGlobal = (): typeof globalThis =>
  (main ??= process
    .getBuiltinModule('node:vm')
    .runInThisContext('globalThis') as typeof globalThis);

export const isMainRealm = (): boolean => mainGlobal() === globalThis;

/** Evaluates code in the realm that the application runs in. */
export const evaluate: Evaluate = (expression, name) => {
  const text = `(${expression}\n)\n//# sourceURL=${name.replace(/[\s'"]/g, encodeChar)}`;
  // `vm` comes first because it also works under --disallow-code-generation-from-strings.
  return isMainRealm()
    ? process.getBuiltinModule('node:vm').runInThisContext(text, 'pariter')
    : globalThis.eval(text);
};

function encodeChar(char: string): string {
  return char === "'" ? '%27' : encodeURIComponent(char);
}
