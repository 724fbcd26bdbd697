import type { Parser } from '@pariter/transfer';
import { nextTurn } from '../threads/timers.js';

/** Between them they reach most of the parser's code. */
const WARM_UP_SOURCES = [
  '() => a',
  '(a) => f(a.b, [1, "c"], { a }) + 1',
  'function f(a) { let b = 0; for (; b < a && c; b++) if (a) d = a ? b : -b; return b; }',
];

/**
 * Makes the parser, and has the engine compile it a little in each turn of the event loop. All at
 * once, on the first callback, that would be a long task for the page.
 */
export async function startParser(make: () => Parser): Promise<Parser> {
  await nextTurn();
  const parser = make();
  for (const source of WARM_UP_SOURCES) {
    await nextTurn();
    parser.analyse(source);
  }
  await nextTurn();
  return parser;
}
