import { evaluate, modules, scopeReader } from '@pariter/runner-node';
import { type Closures, createClosures, type Parser } from '@pariter/transfer';
import parserProgram from 'embed-lazily:../closures-parser.js';

export { evaluate };

/**
 * How callbacks leave this thread, be it the main one or a worker. The parser stays a string until
 * a callback needs it, which costs an import far less than code would.
 */
export const closures: Closures = createClosures({
  evaluate,
  modules,
  scopeReader,
  loadParser: () => evaluate(parserProgram(), 'pariter-parser') as Parser,
});
