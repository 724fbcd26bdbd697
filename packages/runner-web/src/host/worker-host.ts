import type { Parser } from '@pariter/transfer';
import { evaluateByImport, findEvaluate } from '../evaluation/evaluate.js';
import type { ThreadHost } from './thread-host.js';

/** A worker of a pool. It has all that it needs from the start, and starts no workers itself. */
export function workerHost(parserText: string): ThreadHost {
  // If neither way is allowed, using one gives the browser's own explanation.
  const evaluate = findEvaluate() ?? evaluateByImport;
  return {
    offloadsByDefault: false,
    evaluate,
    loadParser: () => evaluate(parserText, 'pariter-parser.js') as Parser,
    ready: () => undefined,
    mayStart: () => false,
    program: () => '',
  };
}
