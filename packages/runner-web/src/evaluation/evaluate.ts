import type { Evaluate } from '@pariter/transfer';
import { blobScript } from '../threads/blob-script.js';

declare function importScripts(url: string): void;

/** Where an imported script leaves its value. */
const RESULT_KEY = '$pariterValue';

const sourceUrl = (name: string): string => `\n//# sourceURL=${name.replace(/\s/g, '_')}`;

/** Needs `'unsafe-eval'` if there is a Content Security Policy. */
const evaluateDirectly: Evaluate = (expression, name) =>
  globalThis.eval(`(${expression}\n)${sourceUrl(name)}`);

/** Needs a classic worker, and `script-src blob:` if there is a Content Security Policy. */
export const evaluateByImport: Evaluate = (expression, name) => {
  const url = blobScript(`self.${RESULT_KEY}=(${expression}\n)${sourceUrl(name)}`);
  try {
    importScripts(url);
    return Reflect.get(globalThis, RESULT_KEY);
  } finally {
    Reflect.deleteProperty(globalThis, RESULT_KEY);
    URL.revokeObjectURL(url);
  }
};

/** The fastest way to evaluate code synchronously that this thread is allowed, if there is one. */
export function findEvaluate(): Evaluate | undefined {
  return [evaluateDirectly, evaluateByImport].find((evaluate) => {
    try {
      return evaluate('1', 'pariter-trial.js') === 1;
    } catch {
      return false;
    }
  });
}
