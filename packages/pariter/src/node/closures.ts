import { createSetUpFinder, evaluate, modules, scopeReader } from '@pariter/runner-node';
import { type Closures, createClosures, type SetUpFinder } from '@pariter/transfer';
import parserProgram from 'embed-lazily:./parser.js';
import type { main } from './parser.js';

export { evaluate };

let loaded: typeof main | undefined;

/** The parser stays a string until a callback needs it, which costs an import far less than code would. */
const load = (): typeof main =>
  (loaded ??= evaluate(parserProgram(), 'pariter-parser') as typeof main);

let findSetUp = createSetUpFinder((request) => load().planSetUp(request));

/** Replaces the way in which this thread finds set-up. */
export function setSetUpFinder(finder: SetUpFinder): void {
  findSetUp = finder;
}

/** How callbacks leave this thread, be it the main one or a worker. */
export const closures: Closures = createClosures({
  evaluate,
  modules,
  scopeReader,
  loadParser: () => load().parser,
  findSetUp: (request) => findSetUp(request),
  emitWarning: (message) => process.emitWarning(message, 'PariterWarning', 'PARITER_THREADS'),
});
